using NetDaemon.Algorithms.Eccentricity;
using NetDaemon.Algorithms.Routing;
using NetDaemon.Engine.Kinds.Multicast;
using NetDaemon.Engine.Kinds.Multicast.Caches;
using NetDaemon.Engine.Model;
using NetDaemon.Engine.Trees;
using NetDaemon.V1;

namespace NetDaemon.Engine.Kinds.Eccentricity;

/// <summary>
/// Keeps a minimum eccentricity tree. A loss elsewhere only makes other trees worse, and a gain is first held against
/// the <see cref="OptimumProof"/>. Only then is the optimum found again, and the tree moved if it falls short.
/// </summary>
internal sealed class EccentricityKeeper(Tree tree, Topology topology) : MulticastKeeper(tree, topology)
{
    // A tree does not move for a gain that may be no more than rounding.
    private const double NoGain = 1e-11;

    // Real networks need about ten. So many tables by node are allowed however large the network is.
    private const int MembersAlwaysAllowed = 64;

    private OptimumProof? _proof;

    private double Leeway => 1 + Tolerance;

    private long MembersThatFit =>
        Math.Max(Limits.SearchBytes / sizeof(double) / Topology.NodeCount, MembersAlwaysAllowed);

    protected override bool IsMember(int node) =>
        Tree.Definition[Role.Sources].Contains(node) || Tree.Definition[Role.Receivers].Contains(node);

    protected override void Forget() => _proof = null;

    protected override double Keep(int[] disturbed, CancellationToken cancellation)
    {
        if (!IsRedefined && disturbed is [] && !MayServeOthers() && !MayImprove(cancellation))
        {
            return Objective;
        }

        _proof = null;
        var (placements, objective) = (new Dictionary<int, SlotPlacement>(), 0.0);
        if (ServedPart.Of(Tree.Definition, View, Work) is { } problem)
        {
            var best = Choose(problem, cancellation);
            (placements, objective) = (PlacementsOf(problem, best), best.Eccentricity);
        }

        var members = Tree.Definition[Role.Sources].InOrder.Concat(Tree.Definition[Role.Receivers].InOrder);
        foreach (var node in PlacedNodes().Concat(members).Where(node => !placements.ContainsKey(node)))
        {
            Detach(node);
        }

        foreach (var (node, placement) in placements)
        {
            Placements[node] = placement;
        }

        return objective < ServedPart.Endless ? objective : double.PositiveInfinity;
    }

    private bool MayServeOthers() =>
        Placements.Waiting > 0
        && (Work.Changes.Carrying.Exists(link => View.Admits(link.Now) && !View.Admits(link.Before))
            || Topology.Nodes.Changed.Keys.Any(node => Placements[node].IsWaiting))
        && ServedPart.MayChange(Tree, View, Topology);

    private bool MayImprove(CancellationToken cancellation)
    {
        if (Objective == 0 || Work.Changes.Carrying is []
            || Work.Gains(new PathMeasure(View, Adds: true)) is not [_, ..] gains)
        {
            return false;
        }

        // A tree that was valid before this request is a proof of sorts: all of its members have no better centre.
        var bound = Objective / Leeway / (1 + (NoGain / 2));
        _proof ??= new(new Contenders(Attached(Role.Sources), Attached(Role.Receivers), bound), View, Work);
        return Objective == double.PositiveInfinity || !_proof.Survives(gains, bound, cancellation);

        int[] Attached(Role role) => Array.FindAll(Tree.Definition[role].InOrder, node => Placements[node].IsAttached);
    }

    private SharedTree Choose(EccentricityProblem problem, CancellationToken cancellation)
    {
        var (dense, optimum) = (Work.Dense(View), Solve(problem, cancellation));
        _proof = new OptimumProof(Contenders.Of(optimum, dense.NodeSlots), View, Work);
        if (Placements.Attached <= 1)
        {
            return optimum.PathsFromCentre();
        }

        var old = new bool[dense.LinkSlots.Length];
        foreach (var (node, placement) in Placements.All())
        {
            if (placement.HasParent && Works(node, placement))
            {
                old[dense.EdgeOf(placement.Link)] = true;
            }
        }

        var allowed =
            optimum.Eccentricity < ServedPart.Endless ? optimum.Eccentricity * Leeway : double.PositiveInfinity;
        return SharedTree.Within(problem, old) switch
        {
            null => CalmRepair.Of(optimum, old, allowed, cancellation),
            var intact when intact.Eccentricity <= allowed * (1 + NoGain) => intact,

            // To stop at the edge of the tolerance would mean moving again at the next small gain.
            _ => CalmRepair.Of(optimum, old, optimum.Eccentricity, cancellation),
        };
    }

    /// <summary>A new tree that needs too much memory is refused. One that exists takes more time instead.</summary>
    private EccentricityOptimum Solve(EccentricityProblem problem, CancellationToken cancellation) =>
        KrummeFragopoulou.TrySolve(problem, MembersThatFit, cancellation)
        ?? (Tree.PreviousDefinition is not null
            ? CentreScan.Solve(problem, cancellation)
            : throw RejectedException.Exhausted("tree", Tree.Name,
                $"{SearchLimitException.OfBytes("the search", Limits.SearchBytes).Message}; give it fewer members"));

    private Dictionary<int, SlotPlacement> PlacementsOf(EccentricityProblem problem, SharedTree chosen)
    {
        var dense = Work.Dense(View);
        var rooted = RootedTree.Of(problem, chosen.Uses, RootOf(problem, chosen));
        return rooted.Nodes.ToDictionary(node => dense.NodeSlots[node], node => rooted.ParentEdge[node] switch
        {
            < 0 => SlotPlacement.Root,
            var edge =>
                SlotPlacement.Under(dense.NodeSlots[rooted.ParentOf(node, problem.Graph)], dense.LinkSlots[edge]),
        });
    }

    /// <summary>The old root if the tree still has it, else the one that turns the fewest old links round.</summary>
    private int RootOf(EccentricityProblem problem, SharedTree chosen)
    {
        var dense = Work.Dense(View);
        var rooted = RootedTree.Of(problem, chosen.Uses, problem.Sources[0]);
        var saved = new Dictionary<int, int> { [rooted.Nodes[0]] = 0 };
        foreach (var node in rooted.Nodes.Skip(1))
        {
            var (parent, link) = (rooted.ParentOf(node, problem.Graph), dense.LinkSlots[rooted.ParentEdge[node]]);
            saved[node] = saved[parent] + HungBy(parent, link) - HungBy(node, link);
        }

        return rooted.Nodes.MaxBy(node =>
            Placements[dense.NodeSlots[node]] == SlotPlacement.Root ? int.MaxValue : saved[node]);

        int HungBy(int node, int link) =>
            Placements[dense.NodeSlots[node]] is { HasParent: true } placement && placement.Link == link ? 1 : 0;
    }
}
