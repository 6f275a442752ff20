using NetDaemon.Algorithms.Bottleneck;
using NetDaemon.Engine.Kinds.Multicast.Caches;
using NetDaemon.Engine.Kinds.Multicast.FromSource;
using NetDaemon.Engine.Model;
using NetDaemon.Engine.Trees;
using NetDaemon.V1;

namespace NetDaemon.Engine.Kinds.Bottleneck;

/// <summary>The chosen algorithm builds the tree. The source's shared paths then keep it optimal.</summary>
internal sealed class BottleneckKeeper(Tree tree, Topology topology) : SourceTreeKeeper(tree, topology)
{
    private WeightPenalties? _penalties;

    protected override bool Maximises => View.Weight == WeightNames.Capacity;

    protected override bool FollowsPathTree =>
        Algorithm is BottleneckAlgorithm.Unspecified or BottleneckAlgorithm.Georgiadis;

    private BottleneckAlgorithm Algorithm => Tree.Definition.Spec.Bottleneck.Algorithm;

    protected override Penalties CurrentPenalties(CancellationToken cancellation) =>
        ReferenceEquals(_penalties?.View, View) ? _penalties! : _penalties = new WeightPenalties(View);

    protected override double? ObjectiveIfStillOptimal(CancellationToken cancellation) =>
        Work.Changes.Carrying is [] || !Work.MayImprove(
            new TreePaths(Source, Placements),
            new PathMeasure(View, Adds: false, IsNegated: Maximises),
            UselessPenalty,
            BottleneckPathTree.IsHeld(Source, CurrentPenalties(cancellation), Work),
            cancellation)
            ? Objective
            : null;

    protected override double Solve(BottleneckProblem problem, CancellationToken cancellation) =>
        Algorithm == BottleneckAlgorithm.GabowTarjan ? GabowTarjan.Solve(problem, cancellation)
        : problem.Graph.HasDirectedEdges ? DirectedCamerini.Solve(problem, cancellation)
        : UndirectedCamerini.Solve(problem, cancellation);

    private sealed record WeightPenalties(LinkView View) : Penalties(View, View.Weight == WeightNames.Capacity)
    {
        public override double Of(in LinkRecord link) => IsNegated ? -link.Capacity : link.Weight(View.Weight);

        public override double OfLoneSource(int source) => IsNegated ? double.NegativeInfinity : 0;
    }
}
