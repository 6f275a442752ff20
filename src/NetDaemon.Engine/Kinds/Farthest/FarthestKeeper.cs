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

    // The objective at which a member's own clearance was seen to allow no better tree, while that member is served.
    private (double Objective, int Member) _bound = (double.NaN, -1);

    protected override bool Maximises => true;

    private LinkView Unfiltered => View.Filter is null ? View : View with { Filter = null };

    private NodeSet Avoided => Tree.Definition[Role.Avoid] is var list && list == _avoided.List
        ? _avoided.Set
        : (_avoided = (list, new NodeSet(list.InOrder))).Set;

    /// <summary>No tree is good enough to replace this one unless it keeps farther away than this.</summary>
    private double Reach => Tolerance < 1 ? Objective / (1 - Tolerance) : Objective;

    protected override Penalties CurrentPenalties(CancellationToken cancellation)
    {
        var clearance = LiveDistances.From(Avoided, Unfiltered, Work, cancellation);
        _bound = Tree.Definition[Role.Receivers].InOrder.Append(Source).Min(node => (clearance.LabelOf(node), node));
        return new ClearancePenalties(View, clearance);
    }

    protected override double? ObjectiveIfStillOptimal(CancellationToken cancellation)
    {
        if (IsRedefined || (Placements.Waiting > 0 && Work.Changes.Carrying.Exists(IsNewWay)))
        {
            return null;
        }

        var hasPaths = LiveDistances.HeldFrom(Avoided, Unfiltered, Work) is { } clearance
            && BottleneckPathTree.IsHeld(Source, new ClearancePenalties(View, clearance), Work);
        Work.Credit.GrantFor(hasPaths);
        var isBound = _bound.Objective == Objective && Placements[_bound.Member].IsAttached;
        return (isBound || !Work.Changes.Carrying.Exists(IsNewWay)) && AreChangesFar(cancellation)
            ? Objective
            : hasPaths ? null : ObjectiveIfBoundByMember(cancellation);
    }

    protected override double Solve(BottleneckProblem problem, CancellationToken cancellation) =>
        Georgiadis.Solve(problem, cancellation);

    private bool IsNewWay(CarryingLink link) =>
        View.Admits(link.Now) && !View.Admits(link.Before) && !IsDeadEnd(link.Now.A) && !IsDeadEnd(link.Now.B);

    private bool IsDeadEnd(int node) => Topology.Degree(node) == 1 && !Placements[node].IsHeld;

    /// <summary>Whether every change is too far from the avoided nodes to alter a clearance that counts.</summary>
    private bool AreChangesFar(CancellationToken cancellation)
    {
        if (Work.Changes.IsOneDeadEnd && !Array.Exists(Work.Changes.Nodes, node =>
            Avoided.Contains(node) || (Topology.Degree(node) <= 1 && Placements[node].IsHeld)))
        {
            return true;
        }

        // The search adds up the same lengths from the other end.
        const double Rounding = 1e-9;
        var (surroundings, reach) = (Work.Surroundings(Unfiltered), Reach * (1 + Rounding));
        while (!surroundings.IsDone && surroundings.Radius <= reach)
        {
            if (!surroundings.TryStep(Work.Credit, cancellation))
            {
                return false;
            }
        }

        return Array.TrueForAll(
            Avoided.Nodes, node => surroundings.LabelOf(node) is var way && (way > reach || double.IsInfinity(way)));
    }

    /// <summary>
    /// No tree keeps farther away than its members do. So this searches from the avoided nodes only as far as the
    /// nearest member, and holds the nearest node of the tree against that.
    /// </summary>
    private double? ObjectiveIfBoundByMember(CancellationToken cancellation)
    {
        var search = new LazySearch(Topology, new PathMeasure(Unfiltered, Adds: true), isBackward: false)
            .From(Array.FindAll(Avoided.Nodes, node => Topology.Nodes[node].IsUp));
        var (objective, best) = (double.PositiveInfinity, double.PositiveInfinity);
        while (!search.IsDone && best == double.PositiveInfinity && IsTolerated(search.Radius))
        {
            cancellation.ThrowIfCancellationRequested();
            if (search.Step() is var node && Placements[node].IsAttached)
            {
                objective = Math.Min(objective, search.LabelOf(node));
                best = IsMember(node) ? search.LabelOf(node) : best;
            }
        }

        if (best == double.PositiveInfinity && objective != best)
        {
            return null;
        }

        if (objective != Objective)
        {
            Forget();
        }

        _bound = (objective, Source);
        return objective;

        bool IsTolerated(double optimum) => Tolerance >= 1 || optimum * (1 - Tolerance) <= objective;
    }

    private sealed record ClearancePenalties(LinkView View, LiveDistances Clearance) : Penalties(View, IsNegated: true)
    {
        public override NodeLog Shifts => Clearance.Relabelled;

        public override double Of(in LinkRecord link) =>
            -Math.Min(Clearance.LabelOf(link.A), Clearance.LabelOf(link.B));

        public override double OfLoneSource(int source) => -Clearance.LabelOf(source);
    }
}
