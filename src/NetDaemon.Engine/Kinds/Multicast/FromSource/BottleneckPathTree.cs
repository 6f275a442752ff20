using NetDaemon.Algorithms.Bottleneck;
using NetDaemon.Engine.Kinds.Multicast.Caches;
using NetDaemon.Engine.Model;

namespace NetDaemon.Engine.Kinds.Multicast.FromSource;

/// <summary>
/// Georgiadis' tree, which serves every group of one source: a node's label is the least that the worst penalty on
/// a path to it can be.
/// </summary>
internal sealed class BottleneckPathTree(MulticastWork work, Penalties penalties, int source)
    : LivePaths(work, penalties.View, new NodeSet(source), double.NegativeInfinity)
{
    private LogReader _shiftsSeen;

    protected override bool FollowsKruskal => penalties.Shifts is null && !Work.Dense(View).Graph.HasDirectedEdges;

    public static BottleneckPathTree From(
        int source, Penalties penalties, MulticastWork work, CancellationToken cancellation) =>
        work.Paths((source, penalties), () => new BottleneckPathTree(work, penalties, source), cancellation);

    public static bool IsHeld(int source, Penalties penalties, MulticastWork work) =>
        work.HeldPaths((source, penalties)) is not null;

    protected override double Extend(double label, double weight) => Math.Max(label, weight);

    protected override double WeightOf(in LinkRecord link) => penalties.Of(link);

    protected override double[] Weights() => penalties.ByEdge(Work);

    protected override double[] Solve(int[] origins, CancellationToken cancellation)
    {
        var (graph, weights) = (Work.Dense(View).Graph, Weights());
        var ranks = Work.Derived((penalties, nameof(RankedWeights)), 16, () => new RankedWeights(weights));
        return Georgiadis.PathsFrom(graph, ranks, origins[0], cancellation).Heaviest;
    }

    protected override int[]? Reweighed() =>
        penalties.Shifts is not { } shifts ? []
        : _shiftsSeen.ReadOn(shifts) is { } shifted ? [.. shifted.SelectMany(WithNeighbours)]
        : null;

    private List<int> WithNeighbours(int node)
    {
        List<int> nodes = [node];
        foreach (var link in Work.Topology.LinksAt(node))
        {
            nodes.Add(Work.Topology.Links[link].Other(node));
        }

        return nodes;
    }
}
