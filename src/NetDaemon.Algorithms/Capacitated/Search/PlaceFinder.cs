using System.Runtime.InteropServices;
using NetDaemon.Algorithms.Capacitated.Constraints;
using NetDaemon.Algorithms.Capacitated.State;
using NetDaemon.Algorithms.Spatial;

namespace NetDaemon.Algorithms.Capacitated.Search;

/// <summary>
/// Finds where a node may hang, among declared and implicit links alike. The three join rules of Jothi and
/// Raghavachari ("Dynamic Capacitated Minimum Spanning Trees", section II) are made of these searches. Each is
/// exact, and costs the node's degree, plus on a mesh one search of a <see cref="SiteIndex"/>.
/// </summary>
internal sealed class PlaceFinder(Clusters clusters, ConstraintSet constraints, JoinRule rule)
    : SightedProbe(clusters.Tallies?.Drawing)
{
    private readonly INetworkView _network = clusters.Network;
    private readonly NearestRoom _nearestRoom = new(clusters, constraints);
    private readonly List<Hop> _hops = [];
    private Goal _goal;
    private Piece _piece;
    private Hop _toRoot;
    private Hop _best;
    private bool _takesOver;
    private bool _ignoresLimits;

    private enum Goal
    {
        Root,
        MemberWithSpare,
        AnyMember,
        Savings,
    }

    /// <summary>The cheapest hop, up to a cost, that a piece may hang by. A root wins a tie.</summary>
    public Hop Cheapest(in Piece piece, double mostCost)
    {
        // A far root is dear to judge under constraints, and a near member spares that.
        var membersFirst = clusters.Tallies is not null;
        Start(piece, mostCost);
        Search(membersFirst ? Goal.MemberWithSpare : Goal.Root);
        return Search(membersFirst ? Goal.Root : Goal.MemberWithSpare);
    }

    /// <summary>The cheapest hop that a node may hang by alone.</summary>
    public Hop Cheapest(int node) => _nearestRoom.TryFind([node], clusters.DemandOf(node), out var place)
        ? place.Hop
        : Cheapest(Piece.Alone(clusters, node), double.PositiveInfinity);

    /// <summary>
    /// The cheapest way to hang a whole subtree, whose loads are up to date. A tie goes to its top, so that it need not
    /// be turned round.
    /// </summary>
    public (int Entry, Hop Hop) CheapestWhole(List<int> subtree)
    {
        var (top, entry, best) = (subtree[0], -1, Hop.None);
        if (_nearestRoom.TryFind(CollectionsMarshal.AsSpan(subtree), clusters.LoadOf(top), out var place))
        {
            return place;
        }

        var unturnable = constraints.Unturnable(clusters, subtree);
        foreach (var node in subtree)
        {
            var hop = Cheapest(Piece.Subtree(clusters, top, node), best.Cost);
            var isBetter = hop.Exists
                && (hop.Cost < best.Cost || (entry != top && clusters.OrderOf(node) < clusters.OrderOf(entry)));
            (entry, best) = isBetter && unturnable?.Contains(node) != true ? (node, hop) : (entry, best);
        }

        return (entry, best);
    }

    public Hop CheapestToRoot(int node)
    {
        Start(Piece.Alone(clusters, node), double.PositiveInfinity);
        return Search(Goal.Root);
    }

    /// <summary>
    /// Where a node would look first if there were no constraints: its declared links to attached nodes, and on a mesh
    /// the nearest root, the nearest member, and the nearest member that has room and takes a child. Where it has no
    /// implicit link to a root, all members count.
    /// </summary>
    public List<Hop> FirstChoices(int node)
    {
        List<Hop> choices = [];
        _network.GetHops(node, choices);
        foreach (var goal in _network.IsMesh ? (Goal[])[Goal.Root, Goal.AnyMember, Goal.MemberWithSpare] : [])
        {
            Start(Piece.Alone(clusters, node), double.PositiveInfinity);
            (Score, _ignoresLimits) = (double.PositiveInfinity, true);
            _hops.Clear();
            choices.Add(Search(goal));
            if (goal == Goal.Root && !_best.Exists && constraints.FitsCluster(_piece.Load))
            {
                var attached = Enumerable.Range(0, _network.NodeLimit).Where(clusters.IsAttached);
                _network.AddImplicitHops(node, attached, choices);
            }
        }

        choices = [.. choices.Where(hop => hop.Exists && clusters.IsAttached(hop.To)).Distinct()];
        choices.Sort(_network.Compare);
        return choices;
    }

    /// <summary>
    /// A joining node's uplink, and for a takeover the hop to the member whose cluster comes to hang from it.
    /// </summary>
    public (Hop Uplink, Hop TakenOver) ForJoin(int node)
    {
        if (rule == JoinRule.ClosestFeasibleOrDirect)
        {
            return (Cheapest(node), Hop.None);
        }

        _toRoot = CheapestToRoot(node);
        switch (_toRoot.Exists ? rule : JoinRule.ClosestFeasibleOrDirect)
        {
            case JoinRule.ClosestOrDirect:
                var closest = Search(Goal.AnyMember);
                return (constraints.Allows(clusters, _piece, closest) ? closest : _toRoot, Hop.None);
            case JoinRule.BestSavings:
                // A score is now a saving, negated, and the root link saves nothing.
                (CountsCredit, LeastCredit, Score) = (true, _toRoot.Cost, 0);
                Search(Goal.Savings);
                return _takesOver ? (_toRoot, _best) : (_best, Hop.None);
            default:
                return (Search(Goal.MemberWithSpare), Hop.None);
        }
    }

    public override void Offer(int node, long rank, double distance)
    {
        if (_goal is Goal.MemberWithSpare or Goal.Savings && clusters.SpareInClusterOf(node) < _piece.Load)
        {
            clusters.Index?.Rewrite(node);
        }
        else if (node != _piece.Entry && (CountsCredit || WouldPrefer(distance, rank))
            && _network.HasImplicitLink(_piece.Entry, node))
        {
            Judge(new Hop(node, Hop.Implicit, distance), rank);
        }
    }

    private void Start(in Piece piece, double mostCost)
    {
        clusters.Cancellation.ThrowIfCancellationRequested();
        (_piece, _best, _takesOver, _ignoresLimits) = (piece, Hop.None, false, false);
        (Score, Rank, CountsCredit) = (Math.Min(mostCost, constraints.Limits.MostLinkCost), long.MaxValue, false);
        From = _network.IsMesh ? _network.PointOf(piece.Entry) : default;
        _network.GetHops(piece.Entry, _hops);
    }

    private Hop Search(Goal goal)
    {
        if (!constraints.FitsCluster(_piece.Load)
            || (clusters.Tallies is not null && !_ignoresLimits && !constraints.AllowsAnywhere(clusters, _piece)))
        {
            return Hop.None;
        }

        _goal = goal;
        var wanted = goal == Goal.Root ? NodeStatus.Root : NodeStatus.Member;
        foreach (var hop in _hops)
        {
            if (clusters[hop.To] == wanted && constraints.LimitOf(_network, hop) >= _piece.Load)
            {
                Judge(hop, MeshIndex.RankOf(clusters.OrderOf(hop.To), goal == Goal.Root));
            }
        }

        if (goal == Goal.MemberWithSpare && _piece.Top >= 0
            && clusters.Tallies?.FewHighEnough(_piece.Entry, _piece.Top) is { } few)
        {
            return Among(few);
        }

        Spare = goal == Goal.AnyMember ? MeshIndex.Closed : MeshIndex.Rounded(_piece.Load);
        StartLooking();
        if (goal == Goal.Root)
        {
            clusters.MeshIndex?.Roots.Search(this);
        }
        else
        {
            clusters.MeshIndex?.Members.SearchAround(_piece.Entry, this);
        }

        return _best;
    }

    private Hop Among(IEnumerable<int> members)
    {
        foreach (var member in members)
        {
            Offer(member, clusters.OrderOf(member), _network.Metric.Distance(From, _network.PointOf(member)));
        }

        return _best;
    }

    private void Judge(Hop hop, long rank)
    {
        var hanging = _goal == Goal.Savings ? hop.Cost - _toRoot.Cost : hop.Cost;
        if (Beats(hanging, hop, rank))
        {
            if (_goal == Goal.AnyMember || _ignoresLimits || constraints.Allows(clusters, _piece, hop))
            {
                (_best, Score, Rank, _takesOver) = (hop, hanging, rank, false);
            }
            else
            {
                NoteRefusal();
            }
        }

        if (_goal == Goal.Savings && hop.Cost - clusters.Forest.UplinkOf(clusters.TopOf(hop.To)).Cost is var takingOver
            && Beats(takingOver, hop, rank) && constraints.AllowsTakeOver(clusters, _piece.Entry, _toRoot, hop))
        {
            (_best, Score, Rank, _takesOver) = (hop, takingOver, rank, true);
        }
    }

    private bool Beats(double score, Hop hop, long rank) =>
        WouldPrefer(score, rank) || (score == Score && rank == Rank && _network.Compare(hop, _best) < 0);
}
