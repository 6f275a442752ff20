using System.Runtime.CompilerServices;
using NetDaemon.Algorithms.Numerics;

namespace NetDaemon.Algorithms.Capacitated.State;

/// <summary>
/// A capacitated tree's state: its forest, each node's status, the loads, and the index of a mesh. It keeps these
/// consistent through each move, and makes no decisions.
/// </summary>
/// <param name="keepsSubtreeLoads">Whether every member's load is kept up to date, or only each gate's.</param>
/// <param name="indexesGateCosts">Whether the mesh index holds the cost of each cluster's link to its root.</param>
/// <param name="tallies">Null where the tree has no constraints beside its capacities.</param>
internal sealed class Clusters(
    INetworkView network, Int128 capacity, bool keepsSubtreeLoads, bool indexesGateCosts, int scanLimit,
    Tallies? tallies)
{
    private readonly List<int> _subtree = [];
    private Entry[] _nodes = [];

    // The largest demand so far that fits a cluster. No node waits for a cluster that has this much to spare.
    private long _largestDemand;

    // Between BeginGrowth and EndGrowth: the long walks to a root so far, and what takes their place after many.
    private int? _longWalks;
    private PathLoads? _pathLoads;

    public INetworkView Network => network;

    /// <summary>Every search for a place and every walk through the tree checks this token.</summary>
    public CancellationToken Cancellation { get; set; }

    public Forest Forest { get; } = tallies?.Forest ?? new(network);

    public Tallies? Tallies => tallies;

    public MeshIndex? MeshIndex { get; } = network.IsMesh ? new(network, scanLimit) : null;

    /// <summary>Null unless the network is a mesh.</summary>
    public ClusterIndex? Index => field ??= MeshIndex is null ? null : new(this, MeshIndex, capacity, indexesGateCosts);

    /// <summary>The nodes whose status or uplink may have changed, some more than once. The reader clears it.</summary>
    public List<int> Changed { get; } = [];

    /// <summary>The nodes that were attached. The reader clears it.</summary>
    public List<int> NewlyAttached { get; } = [];

    /// <summary>Members whose cluster may have gained spare capacity. The reader clears it.</summary>
    public List<int> GainedSpare { get; } = [];

    /// <summary>Every node that the tree has heard of is below this.</summary>
    public int NodeLimit { get; private set; }

    public void Grow()
    {
        Arrays.Grow(ref _nodes, network.NodeLimit);
        Forest.Grow(network.NodeLimit);
        MeshIndex?.Members.Grow(network.NodeLimit);
        tallies?.Grow(network.NodeLimit);
        NodeLimit = network.NodeLimit;
    }

    public NodeStatus this[int node] => _nodes[node].Status;

    public bool IsAttached(int node) => this[node] >= NodeStatus.Member;

    /// <summary>
    /// A member's gate. For a detached node, the top of its fragment as of the last <see cref="SumLoads"/>.
    /// </summary>
    public int TopOf(int node) => _nodes[node].Top;

    /// <summary>Of an attached node.</summary>
    public int RootOf(int node) => this[node] == NodeStatus.Root ? node : Forest.ParentOf(TopOf(node));

    public long OrderOf(int node) => _nodes[node].Order;

    public long DemandOf(int node) => _nodes[node].Demand;

    /// <summary>
    /// The demand of a node's subtree. It is kept up for gates, and for all members where link capacities count;
    /// otherwise it is as of the last <see cref="SumLoads"/>.
    /// </summary>
    public Int128 LoadOf(int node) => _pathLoads is null ? _nodes[node].Load : _pathLoads.LoadOf(node);

    /// <summary>The least spare capacity of the links from an attached node to its root, where those count.</summary>
    public Int128 SpareOnLinksAbove(int node)
    {
        const int ManyWalks = 32, LongWalk = 64;
        Cancellation.ThrowIfCancellationRequested();
        var (spare, steps) = (Millionths.Unlimited, 0);
        if (_pathLoads is not null && this[node] == NodeStatus.Member)
        {
            (spare, node) = (_pathLoads.SpareUpToGate(node), TopOf(node));
        }

        for (; this[node] == NodeStatus.Member; node = Forest.ParentOf(node), steps++)
        {
            spare = Int128.Min(spare, network.CapacityOf(Forest.UplinkOf(node)) - _nodes[node].Load);
        }

        if (steps > LongWalk && ++_longWalks == ManyWalks)
        {
            _pathLoads = new PathLoads(this, member => _nodes[member].Load);
        }

        return spare;
    }

    /// <summary>Promises that until <see cref="EndGrowth"/> no member moves, and no link's capacity changes.</summary>
    public void BeginGrowth() => _longWalks = 0;

    public void EndGrowth()
    {
        foreach (var member in _pathLoads?.Members ?? [])
        {
            _nodes[member].Load = _pathLoads!.LoadOf(member);
        }

        (_longWalks, _pathLoads) = (null, null);
    }

    /// <summary>The figure that the mesh index holds. The constraints decide whether a load may hang there.</summary>
    public Int128 SpareInClusterOf(int member) => capacity - LoadOf(TopOf(member));

    /// <summary>What the mesh index holds for a cluster. It lies beside the load, as both change at once.</summary>
    public ref (double Spare, double GateCost) IndexedOf(int gate) => ref _nodes[gate].Indexed;

    /// <summary>Replaces a list by a subtree, each node after its parent, and brings their loads up to date.</summary>
    public List<int> SumLoads(int top, List<int> nodes)
    {
        Cancellation.ThrowIfCancellationRequested();
        foreach (var node in Forest.Subtree(top, nodes))
        {
            ref var entry = ref _nodes[node];
            (entry.Load, entry.Top) = (entry.Demand, entry.Status == NodeStatus.Detached ? top : entry.Top);
        }

        for (var index = nodes.Count - 1; index > 0; index--)
        {
            _nodes[Forest.ParentOf(nodes[index])].Load += _nodes[nodes[index]].Load;
        }

        return nodes;
    }

    /// <summary>Gives a status, other than member, to a node that has neither a parent nor children.</summary>
    public void SetStatus(int node, NodeStatus status)
    {
        MeshIndex?.Remove(node);
        _nodes[node] = new Entry { Status = status, Top = node, Order = network.OrderOf(node) };
        if (status != NodeStatus.Absent)
        {
            SetDemand(node, network.DemandOf(node));
        }

        Changed.Add(node);
        tallies?.NoteStatus(node, status == NodeStatus.Root);
        if (status == NodeStatus.Root)
        {
            MeshIndex?.AddRoot(node);
            NewlyAttached.Add(node);
        }
    }

    public void SetDemand(int node, long demand)
    {
        Cancellation.ThrowIfCancellationRequested();
        _largestDemand = demand <= capacity ? Math.Max(_largestDemand, demand) : _largestDemand;
        (var more, _nodes[node].Demand) = (demand - _nodes[node].Demand, demand);
        if (this[node] == NodeStatus.Member)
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
        if (this[node] == NodeStatus.Member && TopOf(node) == node)
        {
            Index?.Rewrite(node);
        }
    }

    /// <summary>Cuts a node off from its parent, which makes its subtree a fragment.</summary>
    public void Detach(int top)
    {
        var parent = Forest.ParentOf(top);
        Forest.SetUplink(top, Hop.None);
        Changed.Add(top);
        if (this[top] != NodeStatus.Member)
        {
            return;
        }

        foreach (var node in SumLoads(top, _subtree))
        {
            (_nodes[node].Status, _nodes[node].Top) = (NodeStatus.Detached, top);
            MeshIndex?.Members.Hide(node);
        }

        if (this[parent] == NodeStatus.Member)
        {
            AddLoad(parent, -LoadOf(top));
        }

        if (tallies is not null)
        {
            tallies.NoteDetached(_subtree, parent, LoadOf(top));
            Index?.Follow(parent);
        }
    }

    /// <summary>
    /// Hangs a fragment from an attached node by one of its own, turned round if that is not its top.
    /// </summary>
    public void Attach(int top, int entry, Hop hop)
    {
        Forest.Rehang(entry, Hop.None, top, Changed);
        var gate = this[hop.To] == NodeStatus.Root ? entry : TopOf(hop.To);
        SumLoads(entry, _subtree);
        if (gate == entry)
        {
            Forest.SetUplink(entry, hop);
            Index?.Start(gate, _subtree.Count);
        }
        else
        {
            AddLoad(hop.To, LoadOf(entry));
            Forest.SetUplink(entry, hop);
        }

        if (tallies is not null)
        {
            tallies.NoteAttached(_subtree, LoadOf(entry));
            Index?.Follow(hop.To);
        }

        foreach (var node in _subtree)
        {
            (_nodes[node].Status, _nodes[node].Top) = (NodeStatus.Member, gate);
            Index?.Set(node, gate);
            NewlyAttached.Add(node);
        }
    }

    /// <summary>Whether a valid tree can be taken over cluster by cluster, as nothing else is kept about it.</summary>
    public bool CanPlant => tallies is null && !keepsSubtreeLoads;

    /// <summary>Attaches a whole cluster of absent nodes, unjudged, and lists no change.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Plant(int gate, ReadOnlySpan<Member> members)
    {
        Cancellation.ThrowIfCancellationRequested();
        Int128 load = 0;
        foreach (ref readonly var member in members)
        {
            ref var entry = ref _nodes[member.Node];
            (entry.Order, entry.Demand, entry.Load) = (member.Order, member.Demand, member.Demand);
            (entry.Top, entry.Status) = (gate, NodeStatus.Member);
            (load, _largestDemand) = (load + member.Demand, Math.Max(_largestDemand, member.Demand));
        }

        Forest.Plant(members);
        _nodes[gate].Load = load;
        Index?.Start(gate, members.Length);
        MeshIndex?.Plant(gate, members, _nodes[gate].Indexed);
    }

    public void EndPlanting()
    {
        NewlyAttached.Clear();
        MeshIndex?.Members.Prepare();
    }

    /// <summary>Brings what is held about a node, here and in the network, into the processor's cache.</summary>
    public void Prefetch(int node)
    {
        PrefetchOwn(node);
        network.Prefetch(node);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void PrefetchOwn(int node)
    {
        Cache.Prefetch(in _nodes[node]);
        Forest.Prefetch(node);
        MeshIndex?.Members.Prefetch(node);
    }

    public void PrefetchGate(int gate)
    {
        Cache.Prefetch(in _nodes[gate]);
        MeshIndex?.Members.PrefetchGroup(gate);
    }

    /// <summary>
    /// Makes a detached node the gate of a member's cluster, which is turned round to hang from it at that member.
    /// </summary>
    public void TakeOver(int node, Hop toRoot, Hop toMember)
    {
        var (gate, root) = (TopOf(toMember.To), RootOf(toMember.To));
        Forest.Rehang(toMember.To, toMember with { To = node }, gate, Changed);
        tallies?.NoteDetached([], root, LoadOf(gate));
        Attach(node, node, toRoot);
    }

    private void AddLoad(int member, Int128 more)
    {
        var gate = TopOf(member);
        tallies?.NoteLoad(gate, more, SpareInClusterOf(gate));
        if (more < 0 && (keepsSubtreeLoads || SpareInClusterOf(gate) < _largestDemand))
        {
            // The gate is noted, since the member may be cut off too before the waiting nodes are woken.
            GainedSpare.Add(gate);
        }

        _pathLoads?.AddUpToGate(member, more);
        for (var node = member; keepsSubtreeLoads && _pathLoads is null && node != gate; node = Forest.ParentOf(node))
        {
            _nodes[node].Load += more;
        }

        _nodes[gate].Load += more;
        Index?.FollowLoad(gate, hasShrunk: more < 0, _largestDemand);
    }

    private struct Entry
    {
        public Int128 Load;
        public long Order, Demand;
        public (double Spare, double GateCost) Indexed;
        public int Top;
        public NodeStatus Status;
    }
}
