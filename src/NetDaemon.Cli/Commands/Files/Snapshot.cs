using NetDaemon.Cli.Common;
using NetDaemon.Client;
using NetDaemon.Formats.Writers;
using NetDaemon.V1;

namespace NetDaemon.Cli.Commands.Files;

internal static class Snapshot
{
    /// <summary>Joins the parts of a snapshot with events, from a watch or from an engine.</summary>
    /// <param name="tree">The tree to write, or null for the network.</param>
    public static NetworkView ToView(Network network, List<Update> parts, string? tree)
    {
        var trees = parts.SelectMany(part => part.Trees).GroupBy(delta => delta.Tree).Select(Parts.Join).ToList();
        return new NetworkView(network, [.. parts.SelectMany(part => part.Events)], trees)
        {
            Tree = tree is null
                ? null
                : trees.Find(one => one.Tree == tree)
                    ?? throw new FailureException($"Network {network.Name} has no tree {tree}."),
        };
    }
}
