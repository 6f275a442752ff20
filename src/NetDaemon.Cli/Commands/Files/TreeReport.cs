using NetDaemon.Cli.Output;
using NetDaemon.Formats.Writers;
using NetDaemon.V1;

namespace NetDaemon.Cli.Commands.Files;

/// <summary>A tree's figures, as whoever has to build it wants them.</summary>
internal static class TreeReport
{
    public static IEnumerable<string> Lines(NetworkView view)
    {
        var heading = $"Tree: {DeltaText.Summary(view.Tree!.Summary)}";
        var tree = TreeTraits.Of(view.Tree.Spec).HasClusters ? new TreeFigures(view, view.Tree) : null;
        var gates = tree?.Gates.ToList() ?? [];
        if (tree is null || gates.Count == 0)
        {
            return [$"{heading}."];
        }

        var (deepest, gatesOf) = (tree.Members.Values.MaxBy(node => node.Hops)!, gates.ToLookup(gate => gate.Parent));
        return
        [
            $"{heading}; {Text.Count(gates.Count, "cluster")}, "
                + $"the largest with a load of {Text.Number((double)gates.Max(gate => gate.Load))}.",
            .. tree.Roots.Select(root => $"  Root {root.Node.Id}: {Text.Count(gatesOf[root].Count(), "gate")}, "
                + $"a load of {Text.Number((double)root.Load)}."),
            $"  Deepest node: {deepest.Node.Id}, {Text.Count(deepest.Hops, "hop")} from its root.",
            .. LayoutLines(new LayoutFigures(view, tree), view.IsOnSphere ? " km" : "").Select(line => $"  {line}"),
            .. view.Cables.Count > 0 ? CableLines(new CableSchedule(tree, view.Cables)) : [],
        ];
    }

    private static IEnumerable<string> LayoutLines(LayoutFigures layout, string unit)
    {
        if (layout.PlacedLinks == 0)
        {
            yield return "Crossings and the closest pass are unknown without positions.";
            yield break;
        }

        yield return $"Crossings: {(layout.Crossings.IsWhole ? "" : "at least ")}{layout.Crossings.Count}"
            + (layout.UnplacedLinks > 0
                ? $", leaving out {Text.Count(layout.UnplacedLinks, "link")} without positions."
                : ".");
        if (layout.ClosestPass is var (from, to, node, distance, isWhole))
        {
            // What is left where a link runs right over a node is rounding.
            yield return $"Closest pass{(isWhole ? "" : " found")}: the link from {from} to {to} is "
                + $"{Text.Number(Math.Round(distance, 9))}{unit} from {node}.";
        }
    }

    private static IEnumerable<string> CableLines(CableSchedule schedule) => Table.Lines(
        ["TOTAL BY", "NAME", "LINKS", "LENGTH", "PRICE"],
        schedule.Totals().Select(total => (string[])
            [total.By, total.Name, $"{total.Links}", Text.Number(total.Length), Text.Number(total.Price)])).Prepend("");
}
