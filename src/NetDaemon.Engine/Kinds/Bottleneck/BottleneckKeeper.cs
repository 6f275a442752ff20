using NetDaemon.Algorithms.Bottleneck;
using NetDaemon.Engine.Kinds.Multicast.Caches;
using NetDaemon.Engine.Kinds.Multicast.FromSource;
using NetDaemon.Engine.Model;
using NetDaemon.Engine.Trees;
using NetDaemon.V1;

namespace NetDaemon.Engine.Kinds.Bottleneck;

/// <summary>The chosen algorithm builds the tree. The source's shared paths then keep it optimal.</summary>
internal sealed class BottleneckKeeper(Tree tree, Topology topology, LinkView view)
    : SourceTreeKeeper(tree, topology, view)
{
    private readonly BottleneckTree _spec = tree.Definition.Spec.Bottleneck;
    private readonly WeightPenalties _penalties = new(view);

    protected override bool FollowsPathTree =>
        _spec.Algorithm is BottleneckAlgorithm.Unspecified or BottleneckAlgorithm.Georgiadis;

    protected override Penalties CurrentPenalties(CancellationToken cancellation) => _penalties;

    protected override double Solve(BottleneckProblem problem, CancellationToken cancellation) =>
        _spec.Algorithm == BottleneckAlgorithm.GabowTarjan ? GabowTarjan.Solve(problem, cancellation)
        : problem.Graph.HasDirectedEdges ? DirectedCamerini.Solve(problem, cancellation)
        : UndirectedCamerini.Solve(problem, cancellation);

    private sealed record WeightPenalties(LinkView View) : Penalties(View, View.Weight == WeightNames.Capacity)
    {
        public override double Of(in LinkRecord link) => IsNegated ? -link.Capacity : link.Weight(View.Weight);

        public override double OfLoneSource(int source) => IsNegated ? double.NegativeInfinity : 0;
    }
}
