using System.CommandLine;
using System.Text.Json;
using NetDaemon.Cli.Common;
using NetDaemon.Cli.Output;
using NetDaemon.Formats.Writers;

namespace NetDaemon.Cli.Commands.Files;

/// <summary>The figures that `solve` ends with, for a live tree.</summary>
internal static class ReportCommand
{
    private static readonly Argument<string> Tree = new("TREE") { Description = "The tree's name" };

    public static Command Create() =>
        new Command("report", "Give a tree's roots' loads, depth, crossings and cables") { Tree }
            .With(CableOptions.Cable).OnNetwork(ReportAsync);

    private static async Task ReportAsync(Call call)
    {
        var cables = CableOptions.Read(call);
        var view = (await Snapshot.FetchAsync(call, call.Value(Tree))).With(cables);
        TreeAssumptions.WarnOfOverload(view);
        var lines = await Task.Run(() => call.Json ? [AsJson(view)] : TreeReport.Lines(view).ToList())
            .WaitAsync(call.Cancellation);
        Text.PrintLines(lines);
    }

    private static string AsJson(NetworkView view)
    {
        var tree = new TreeFigures(view, view.Tree!);
        var (layout, gates) = (new LayoutFigures(view, tree), tree.Gates.ToLookup(gate => gate.Parent));
        var deepest = tree.Members.Values.Where(node => node.Parent is not null).MaxBy(node => node.Hops);
        var report = new
        {
            view.Tree!.Summary.Cost,
            view.Tree.Summary.Attached,
            Waiting = view.Tree.Summary.Unattached,
            Roots = tree.Roots.Select(root => new { Node = root.Node.Id, Gates = gates[root].Count(), root.Load }),
            Deepest = deepest is null ? null : new { Node = deepest.Node.Id, deepest.Hops },
            Crossings = new { layout.Crossings.Count, layout.Crossings.IsWhole, layout.UnplacedLinks },
            layout.ClosestPass,
            Totals = view.Cables.Count > 0 ? new CableSchedule(tree, view.Cables).Totals() : [],
        };
        return JsonSerializer.Serialize(report, JsonSerializerOptions.Web);
    }
}
