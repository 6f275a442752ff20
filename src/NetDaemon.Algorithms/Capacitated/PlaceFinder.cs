using NetDaemon.Algorithms.Spatial;

namespace NetDaemon.Algorithms.Capacitated;

/// <summary>
/// Finds where a node may hang, among declared and implicit links alike. The three join rules of Jothi and
/// Raghavachari ("Dynamic Capacitated Minimum Spanning Trees", section II) are made of these searches. Each is
/// exact, and costs the node's degree, plus on a mesh one search of a <see cref="SiteIndex"/>.
/// </summary>
internal sealed class PlaceFinder(Clusters clusters) : Probe
{
    private readonly ITerrain _terrain = clusters.Terrain;
    private readonly List<Hop> _hops = [];
    private Goal _goal;
    private int _node;
    private Int128 _load;
    private Hop _toRoot;
    private Hop _best;
    private bool _takesOver;

    private enum Goal
    {
        Root,
        MemberWithRoom,
        AnyMember,
        Savings,
    }

    /// <summary>
    /// The cheapest hop, up to a cost, to a root or a member with room for a load. A root wins a tie.
    /// </summary>
    public Hop Cheapest(int node, Int128 load, double mostCost = double.PositiveInfinity)
    {
        Start(node, load, mostCost);
        Search(Goal.Root);
        return Search(Goal.MemberWithRoom);
    }

    public Hop CheapestToRoot(int node)
    {
        Start(node, clusters.DemandOf(node), double.PositiveInfinity);
        return Search(Goal.Root);
    }

    /// <summary>
    /// A joining node's uplink, and for a takeover the hop to the member whose cluster comes to hang from it.
    /// </summary>
    public (Hop Uplink, Hop TakenOver) ForJoin(int node)
    {
        _toRoot = CheapestToRoot(node);
        switch (_toRoot.Exists ? clusters.Rules.Join : JoinRule.ClosestFeasibleOrDirect)
        {
            case JoinRule.ClosestOrDirect:
                var closest = Search(Goal.AnyMember);
                return (clusters.RoomOver(closest) >= _load ? closest : _toRoot, Hop.None);
            case JoinRule.BestSavings:
                // A score is now a saving, negated, and the root link saves nothing.
                (CountsCredit, LeastCredit, Score) = (true, _toRoot.Cost, 0);
                Search(Goal.Savings);
                return _takesOver ? (_toRoot, _best) : (_best, Hop.None);
            default:
                return (Search(Goal.MemberWithRoom), Hop.None);
        }
    }

    public override void Offer(int node, long rank, double distance)
    {
        if (_goal is Goal.MemberWithRoom or Goal.Savings && clusters.RoomInClusterOf(node) < _load)
        {
            clusters.Advertise(node);
        }
        else if (node != _node && (CountsCredit || WouldPrefer(distance, rank))
            && _terrain.HasImplicitLink(_node, node))
        {
            Judge(new Hop(node, Hop.Implicit, distance), rank);
        }
    }

    private void Start(int node, Int128 load, double mostCost)
    {
        clusters.Cancellation.ThrowIfCancellationRequested();
        (_node, _load, _best, _takesOver) = (node, load, Hop.None, false);
        (Score, Rank, CountsCredit) = (mostCost, long.MaxValue, false);
        From = _terrain.IsMesh ? _terrain.PointOf(node) : default;
        _terrain.GetHops(node, _hops);
    }

    private Hop Search(Goal goal)
    {
        if (_load > clusters.Rules.Capacity)
        {
            return Hop.None;
        }

        _goal = goal;
        var wanted = goal == Goal.Root ? Standing.Root : Standing.Member;
        foreach (var hop in _hops)
        {
            if (clusters[hop.To] == wanted && clusters.CapacityOf(hop) >= _load)
            {
                Judge(hop, Vacancies.RankOf(clusters.OrderOf(hop.To), goal == Goal.Root));
            }
        }

        Room = goal == Goal.AnyMember ? 0 : Vacancies.Rough(_load);
        (goal == Goal.Root ? clusters.Vacancies?.Roots : clusters.Vacancies?.Members)?.SearchAround(_node, this);
        return _best;
    }

    private void Judge(Hop hop, long rank)
    {
        var hanging = _goal == Goal.Savings ? hop.Cost - _toRoot.Cost : hop.Cost;
        if (Beats(hanging, hop, rank) && (_goal is Goal.Root or Goal.AnyMember || clusters.RoomOver(hop) >= _load))
        {
            (_best, Score, Rank, _takesOver) = (hop, hanging, rank, false);
        }

        if (_goal == Goal.Savings && hop.Cost - clusters.Forest.UplinkOf(clusters.TopOf(hop.To)).Cost is var takingOver
            && Beats(takingOver, hop, rank) && CanTakeOver(hop))
        {
            (_best, Score, Rank, _takesOver) = (hop, takingOver, rank, true);
        }
    }

    private bool Beats(double score, Hop hop, long rank) =>
        WouldPrefer(score, rank) || (score == Score && rank == Rank && _terrain.Compare(hop, _best) < 0);

    private bool CanTakeOver(Hop hop)
    {
        var gate = clusters.TopOf(hop.To);
        var load = clusters.LoadOf(gate);
        return load + _load <= clusters.RoomOver(_toRoot)
            && load <= clusters.CapacityOf(hop)
            && clusters.CanTurn(gate, hop.To);
    }
}
