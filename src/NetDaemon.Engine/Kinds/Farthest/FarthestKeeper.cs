using NetDaemon.Algorithms.Bottleneck;
using NetDaemon.Engine.Kinds.Multicast.Caches;
using NetDaemon.Engine.Kinds.Multicast.FromSource;
using NetDaemon.Engine.Model;
using NetDaemon.Engine.Trees;
using NetDaemon.V1;

namespace NetDaemon.Engine.Kinds.Farthest;

/// <summary>
/// The farthest tree (Andreica and Tapus, section 4) is the maximum capacity tree where a link's capacity is the
/// lesser clearance of its ends. Exact; O(m log n) to build. Trees that avoid the same nodes share the clearances.
/// </summary>
internal sealed class FarthestKeeper(Tree tree, Topology topology) : SourceTreeKeeper(tree, topology)
{
    private (Members List, NodeSet Set) _avoided = (Members.None, new NodeSet());

    protected override bool Maximises => true;

    protected override Penalties CurrentPenalties(CancellationToken cancellation)
    {
        if (Tree.Definition[Role.Avoid] is var list && list != _avoided.List)
        {
            _avoided = (list, new NodeSet(list.InOrder));
        }

        var unfiltered = View.Filter is null ? View : View with { Filter = null };
        return new ClearancePenalties(View, LiveDistances.From(_avoided.Set, unfiltered, Work, cancellation));
    }

    protected override double Solve(BottleneckProblem problem, CancellationToken cancellation) =>
        Georgiadis.Solve(problem, cancellation);

    private sealed record ClearancePenalties(LinkView View, LiveDistances Clearance) : Penalties(View, IsNegated: true)
    {
        public override NodeLog Shifts => Clearance.Relabelled;

        public override double Of(in LinkRecord link) =>
            -Math.Min(Clearance.LabelOf(link.A), Clearance.LabelOf(link.B));

        public override double OfLoneSource(int source) => -Clearance.LabelOf(source);
    }
}
