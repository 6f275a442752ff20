using NetDaemon.Cli.Output;
using NetDaemon.Formats.Input;
using NetDaemon.Formats.Writers;
using NetDaemon.V1;

namespace NetDaemon.Cli.Commands.Files;

/// <summary>What a tree's options left to a default, where the user may well have meant something else.</summary>
internal static class TreeAssumptions
{
    public const string OfLinkCapacities =
        "A tree's loads keep to the links' capacities only with --respect-link-capacity.";

    public static string[] Lines(TreeSpec spec) =>
        TreeTraits.Of(spec) is var traits && traits.Weight?.Invoke(spec) is { } weight
        && (weight == "" || weight == traits.DefaultWeight)
            ? [$"The tree weighs links by their {traits.DefaultWeight}; --weight names another weight."]
            : [];

    public static void WarnOfOverload(NetworkView view)
    {
        if (!TreeTraits.Of(view.Tree!.Spec).HasClusters || !view.Links.Any(link => link.HasCapacity))
        {
            return;
        }

        var overloaded = new TreeFigures(view, view.Tree).Members.Values
            .Where(member => member.Link is { HasCapacity: true } link && (double)member.Load > link.Capacity).ToList();
        if (overloaded is [var first, ..])
        {
            Text.Warn($"the link from {first.Parent!.Node.Id.Quoted()} to {first.Node.Id.Quoted()} carries "
                + $"{Text.Number((double)first.Load)}, and its capacity is {Text.Number(first.Link!.Capacity)} "
                + $"({Text.Count(overloaded.Count, "link")} over capacity); "
                + "to prevent that, give --respect-link-capacity");
        }
    }
}
