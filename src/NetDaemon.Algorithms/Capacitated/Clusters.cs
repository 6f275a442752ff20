using NetDaemon.Algorithms.Numerics;

namespace NetDaemon.Algorithms.Capacitated;

/// <summary>
/// A capacitated tree's state: its forest, each node's standing, the loads, and the vacancies of a mesh. It keeps
/// these in step through each move, and decides none.
/// </summary>
internal sealed class Clusters(ITerrain terrain, Rules rules)
{
    private const int SmallCluster = 64;

    private readonly List<int> _subtree = [];
    private readonly List<int> _raised = [];
    private readonly List<int> _advertised = [];
    private Entry[] _nodes = [];

    // Of any node so far that could be served. Nobody waits for a cluster that has this much room.
    private long _largestDemand;

    public ITerrain Terrain => terrain;

    public Rules Rules => rules;

    /// <summary>
    /// Set by <see cref="LiveTree.CancelledBy"/>. Every search for a place and every walk through the tree checks it.
    /// </summary>
    public CancellationToken Cancellation { get; set; }

    public Forest Forest { get; } = new(terrain);

    public Vacancies? Vacancies { get; } = terrain.IsMesh ? new(terrain, rules) : null;

    /// <summary>
    /// The nodes whose standing or uplink may have changed, some more than once. The reader clears it.
    /// </summary>
    public List<int> Changed { get; } = [];

    /// <summary>The nodes that were attached. The reader clears it.</summary>
    public List<int> Opened { get; } = [];

    /// <summary>Members whose cluster may now have room that it lacked. The reader clears it.</summary>
    public List<int> Relieved { get; } = [];

    public void Grow()
    {
        Arrays.Grow(ref _nodes, terrain.NodeLimit);
        Forest.Grow(terrain.NodeLimit);
    }

    public Standing this[int node] => _nodes[node].Standing;

    public bool IsAttached(int node) => this[node] >= Standing.Member;

    /// <summary>A member's gate; the top of a loose node's fragment, as of the last <see cref="Weigh"/>.</summary>
    public int TopOf(int node) => _nodes[node].Top;

    public long OrderOf(int node) => _nodes[node].Order;

    public long DemandOf(int node) => _nodes[node].Demand;

    /// <summary>
    /// The demand of a node's subtree. It is kept up for gates, and for all members where link capacities count;
    /// otherwise it is as of the last <see cref="Weigh"/>.
    /// </summary>
    public Int128 LoadOf(int node) => _nodes[node].Load;

    public Int128 CapacityOf(Hop hop) =>
        rules.RespectsLinkCapacity && hop.Link != Hop.Implicit
            ? terrain.CapacityOfLink(hop.Link)
            : Millionths.Unlimited;

    public Int128 RoomInClusterOf(int member) => rules.Capacity - LoadOf(TopOf(member));

    /// <summary>How much more demand may hang from an attached node over a hop.</summary>
    public Int128 RoomOver(Hop hop)
    {
        Cancellation.ThrowIfCancellationRequested();
        var room = Int128.Min(
            CapacityOf(hop), this[hop.To] == Standing.Root ? rules.Capacity : RoomInClusterOf(hop.To));
        for (var node = hop.To;
            rules.RespectsLinkCapacity && this[node] == Standing.Member;
            node = Forest.ParentOf(node))
        {
            room = Int128.Min(room, CapacityOf(Forest.UplinkOf(node)) - LoadOf(node));
        }

        return room;
    }

    /// <summary>
    /// Whether the links of a weighed subtree carry their loads when it is turned round to hang by an entry.
    /// </summary>
    public bool CanTurn(int top, int entry)
    {
        for (var node = entry; rules.RespectsLinkCapacity && node != top; node = Forest.ParentOf(node))
        {
            if (LoadOf(top) - LoadOf(node) > CapacityOf(Forest.UplinkOf(node)))
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>Replaces a list by a subtree, each node after its parent, and brings their loads up to date.</summary>
    public List<int> Weigh(int top, List<int> nodes)
    {
        Cancellation.ThrowIfCancellationRequested();
        foreach (var node in Forest.Subtree(top, nodes))
        {
            ref var entry = ref _nodes[node];
            (entry.Load, entry.Top) = (entry.Demand, entry.Standing == Standing.Loose ? top : entry.Top);
        }

        for (var index = nodes.Count - 1; index > 0; index--)
        {
            _nodes[Forest.ParentOf(nodes[index])].Load += _nodes[nodes[index]].Load;
        }

        return nodes;
    }

    /// <summary>Gives a standing, other than a member's, to a node that hangs from none and has no children.</summary>
    public void SetStanding(int node, Standing standing)
    {
        Vacancies?.Unlist(node);
        _nodes[node] = new Entry { Standing = standing, Top = node, Order = terrain.OrderOf(node) };
        if (standing != Standing.Absent)
        {
            SetDemand(node, terrain.DemandOf(node));
        }

        Changed.Add(node);
        if (standing == Standing.Root)
        {
            Vacancies?.ListRoot(node);
            Opened.Add(node);
        }
    }

    public void SetDemand(int node, long demand)
    {
        Cancellation.ThrowIfCancellationRequested();
        _largestDemand = demand <= rules.Capacity ? Math.Max(_largestDemand, demand) : _largestDemand;
        (var more, _nodes[node].Demand) = (demand - _nodes[node].Demand, demand);
        if (this[node] == Standing.Member)
        {
            AddLoad(node, more);
        }
        else
        {
            _nodes[node].Load += more;
        }
    }

    public void SetUplinkCost(int node, double cost)
    {
        Forest.SetUplink(node, Forest.UplinkOf(node) with { Cost = cost });
        if (this[node] == Standing.Member && TopOf(node) == node)
        {
            Advertise(node);
        }
    }

    /// <summary>Has the vacancies of a mesh tell the truth about a member's cluster.</summary>
    public void Advertise(int member) => Advertise(TopOf(member), TermsOf(TopOf(member)));

    /// <summary>Takes back the room that clusters claimed while their fragments were loose.</summary>
    public void SettleClaims()
    {
        foreach (var gate in _raised)
        {
            if (this[gate] == Standing.Member)
            {
                Advertise(gate);
            }
        }

        _raised.Clear();
    }

    /// <summary>Follows a node of a mesh to where it is now.</summary>
    public void Relocate(int node)
    {
        Vacancies!.Unlist(node);
        if (this[node] == Standing.Root)
        {
            Vacancies.ListRoot(node);
        }
        else if (this[node] == Standing.Member)
        {
            Vacancies.List(node, _nodes[TopOf(node)].Advertised);
        }
    }

    /// <summary>Cuts a node off from its parent, which makes its subtree a fragment.</summary>
    public void Detach(int top)
    {
        var parent = Forest.ParentOf(top);
        Forest.SetUplink(top, Hop.None);
        Changed.Add(top);
        if (this[top] != Standing.Member)
        {
            return;
        }

        foreach (var node in Weigh(top, _subtree))
        {
            (_nodes[node].Standing, _nodes[node].Top) = (Standing.Loose, top);
            Vacancies?.Close(node);
        }

        if (this[parent] == Standing.Member)
        {
            AddLoad(parent, -LoadOf(top));
        }
    }

    /// <summary>
    /// Hangs a fragment from an attached node by one of its own, turned round if that is not its top.
    /// </summary>
    public void Attach(int top, int entry, Hop hop)
    {
        Forest.Rehang(entry, Hop.None, top, Changed);
        var gate = this[hop.To] == Standing.Root ? entry : TopOf(hop.To);
        Weigh(entry, _subtree);
        if (gate == entry)
        {
            Forest.SetUplink(entry, hop);
            _nodes[gate].Advertised = TermsOf(gate);
        }
        else
        {
            AddLoad(hop.To, LoadOf(entry));
            Forest.SetUplink(entry, hop);
        }

        foreach (var node in _subtree)
        {
            (_nodes[node].Standing, _nodes[node].Top) = (Standing.Member, gate);
            Vacancies?.List(node, _nodes[gate].Advertised);
            Opened.Add(node);
        }
    }

    /// <summary>
    /// Makes a loose node the gate of a member's cluster, which is turned round to hang from it at that member.
    /// </summary>
    public void TakeOver(int node, Hop toRoot, Hop toMember)
    {
        Forest.Rehang(toMember.To, toMember with { To = node }, TopOf(toMember.To), Changed);
        Attach(node, node, toRoot);
    }

    private void AddLoad(int member, Int128 more)
    {
        var gate = TopOf(member);
        if (more < 0 && (rules.RespectsLinkCapacity || RoomInClusterOf(gate) < _largestDemand))
        {
            // The gate, since the member may be cut off too before the waiting nodes are woken.
            Relieved.Add(gate);
        }

        for (var node = member; rules.RespectsLinkCapacity && node != gate; node = Forest.ParentOf(node))
        {
            _nodes[node].Load += more;
        }

        _nodes[gate].Load += more;
        if (more < 0 && TermsOf(gate) is var terms && terms.Room > _nodes[gate].Advertised.Room)
        {
            // Claiming endless room spares a large cluster from telling every member of every leave.
            var isLarge = terms.Room > _largestDemand && LoadOf(gate) > SmallCluster * (Int128)_largestDemand;
            Advertise(gate, isLarge ? terms with { Room = double.PositiveInfinity } : terms);
            if (!isLarge && Vacancies is not null)
            {
                _raised.Add(gate);
            }
        }
    }

    private (double Room, double Gate) TermsOf(int gate) =>
        (Vacancies.Rough(rules.Capacity - LoadOf(gate)),
            rules.Join == JoinRule.BestSavings ? Forest.UplinkOf(gate).Cost : 0);

    private void Advertise(int gate, (double Room, double Gate) terms)
    {
        if (Vacancies is not null && terms != _nodes[gate].Advertised)
        {
            Cancellation.ThrowIfCancellationRequested();
            _nodes[gate].Advertised = terms;
            foreach (var member in Forest.Subtree(gate, _advertised))
            {
                Vacancies.List(member, terms);
            }
        }
    }

    private record struct Entry(
        Int128 Load, long Order, long Demand, (double Room, double Gate) Advertised, int Top, Standing Standing);
}
