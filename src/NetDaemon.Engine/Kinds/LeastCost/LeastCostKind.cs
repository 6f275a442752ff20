using NetDaemon.Engine.Kinds.LeastCost.Mending;
using NetDaemon.Engine.Model;
using NetDaemon.Engine.Trees;
using NetDaemon.V1;

namespace NetDaemon.Engine.Kinds.LeastCost;

/// <summary>The multicast tree whose links weigh little in all: a Steiner tree.</summary>
internal sealed class LeastCostKind : ITreeKind
{
    public void RequireSettings(string field, TreeSpec spec)
    {
        Require.NoTolerance(field, spec);
        Require.Capacity($"{field}.least_cost.max_delay", spec.LeastCost.MaxDelay);
    }

    public ITreeKeeper Resume(Tree tree, Topology topology, CancellationToken cancellation) =>
        new LeastCostKeeper(tree, topology);

    public (int Node, string Cause)? FirstViolation(Tree tree, Topology topology, List<int> leavesFirst) =>
        Delays.Of(tree, topology) is { } delays && leavesFirst.FindLastIndex(delays.IsLate) is >= 0 and var late
            ? (leavesFirst[late], "is farther from the source than max_delay")
            : null;
}
