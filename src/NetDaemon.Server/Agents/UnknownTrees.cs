using NetDaemon.Engine.Trees;
using NetDaemon.V1;

namespace NetDaemon.Server.Agents;

/// <summary>
/// For each node, a tree that it is attached to and whose kind its agent lacks. An agent of release 0.2.0 takes such a
/// tree for installed, so only the daemon can tell. Immutable.
/// </summary>
internal sealed class UnknownTrees
{
    private readonly Dictionary<string, (string Name, TreeTraits Kind)> _byNode = [];

    public static UnknownTrees None { get; } = new();

    /// <summary>An agent that names no kinds has those that the first format holds.</summary>
    public static List<TreeTraits> KindsLackedBy(IReadOnlyCollection<string> known) =>
        [.. TreeTraits.All.Where(kind => known.Count == 0 ? kind.Format > 1 : !known.Contains(kind.Field))];

    /// <summary>Linear in the size of the trees whose kind some agent lacks.</summary>
    public static UnknownTrees In(INetworkState state, IEnumerable<AgentReport> reports)
    {
        var older = reports.Where(report => report.LackedKinds.Count > 0).ToDictionary(report => report.Node);
        var (found, kinds) = (new UnknownTrees(), older.Values.SelectMany(report => report.LackedKinds).ToHashSet());
        foreach (var tree in state.Trees)
        {
            var kind = tree.Definition.Traits;
            foreach (var (node, placement) in kinds.Contains(kind) ? tree.Placements.All() : [])
            {
                if (placement.IsAttached && older.GetValueOrDefault(state.Topology.Nodes[node].Id) is { } report
                    && report.LackedKinds.Contains(kind) && report.Filter.Wants(tree.Name))
                {
                    found._byNode.TryAdd(report.Node, (tree.Name, kind));
                }
            }
        }

        return found;
    }

    public InstallFailure? FailureOf(AgentReport report, ulong revision) =>
        _byNode.TryGetValue(report.Node, out var tree) && report.LackedKinds.Contains(tree.Kind)
            ? new InstallFailure
            {
                Revision = revision,
                Message = $"{tree.Name} is a {tree.Kind.Name} tree, which this agent does not know; upgrade the agent",
            }
            : null;
}
