using NetDaemon.Algorithms.Graphs;
using NetDaemon.Engine.Model;

namespace NetDaemon.Engine.Kinds.Multicast.Caches;

/// <summary>Each node's distance from the nearest of some origins that are up.</summary>
internal sealed class LiveDistances(MulticastWork work, LinkView view, NodeSet origins)
    : LivePaths(work, view, origins, 0)
{
    public static LiveDistances From(
        NodeSet origins, LinkView view, MulticastWork work, CancellationToken cancellation) =>
        work.Paths((origins, view), () => new LiveDistances(work, view, origins), cancellation);

    public static LiveDistances? HeldFrom(NodeSet origins, LinkView view, MulticastWork work) =>
        (LiveDistances?)work.HeldPaths((origins, view));

    protected override double Extend(double label, double weight) => label + weight;

    protected override double WeightOf(in LinkRecord link) => link.Weight(View.Weight);

    protected override double[] Weights() => Work.Weights(View);

    protected override double[] Solve(int[] origins, CancellationToken cancellation) =>
        Distances.From(Work.Dense(View).Graph, Weights(), origins, cancellation);
}
