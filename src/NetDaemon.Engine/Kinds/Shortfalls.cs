using NetDaemon.Engine.Model;
using NetDaemon.Engine.Trees;
using NetDaemon.Storage.V1;
using NetDaemon.V1;

namespace NetDaemon.Engine.Kinds;

/// <summary>Warns of the trees whose new spec cannot serve all of their nodes, whatever a search might try.</summary>
internal static class Shortfalls
{
    private const int Most = 8;

    public static IEnumerable<string> After(Commit commit, TreeSet trees, Topology topology)
    {
        // Most requests give no tree a spec, and pay only for this loop.
        for (var index = 0; index < commit.Events.Count; index++)
        {
            if (commit.Events[index] is { CreateTree: not null } or { UpdateTree: not null })
            {
                return Of(commit.Trees, trees, topology).Take(Most);
            }
        }

        return [];
    }

    public static IEnumerable<string> Of(IEnumerable<TreeDelta> deltas, TreeSet trees, Topology topology) =>
        from delta in deltas
        where delta.Summary?.Unattached > 0 && (delta.Spec ?? delta.UpdatedSpec) is not null
        let tree = trees.Find(delta.Tree)!
        let shortfall = (TreeKinds.Of(tree.Definition.Traits) as ICountingKind)?.ShortfallOf(tree, topology)
        where shortfall is not null
        select $"tree {RejectedException.Show(tree.Name)} {shortfall}";
}
