using NetDaemon.Algorithms.Capacitated.State;
using NetDaemon.Algorithms.Graphs;
using NetDaemon.Algorithms.Spatial;

namespace NetDaemon.Algorithms.Capacitated.Building;

/// <summary>
/// The capacitated tree heuristic of Esau and Williams (IBM Systems Journal 5, 1966). Every terminal starts as a
/// component with its own gate; the component that saves most by giving its gate up for a link to another, within the
/// capacity, merges with that one. Components with no gate go first. Where the capacity never binds, the result is a
/// minimum spanning tree. O(m log n) on declared links, and about O(n log n) on a mesh, whose pairs are never listed.
/// </summary>
internal sealed class EsauWilliams
{
    // Under even demands few terminals lose more partners than this, and sleeping would cost more than it saves.
    private const int UsualMisses = 8;

    private readonly INetworkView _network;
    private readonly Int128 _capacity;
    private readonly CancellationToken _cancellation;
    private readonly Site[] _sites;
    private readonly NearestPartners? _nearest;
    private readonly Components _components;
    private readonly MeldableHeaps _heaps;
    private readonly List<(int From, Hop Hop)> _merges;

    // By terminal. Its partner was the best when it was found; merges only take partners away, so it stays a bound.
    private readonly Hop[] _partners;
    private readonly (Hop[] Sorted, int Next)[] _declared;
    private readonly int[] _misses;

    // By component. Its heap holds its terminals by the cost of their partners.
    private readonly (int Heap, int Gate, Hop ToRoot, int Version)[] _states;
    private readonly PriorityQueue<(int Component, int Version), Loss> _queue = new();
    private int _versions;

    // It is made once enough terminals that could have slept have searched instead.
    private SleepingTerminals? _sleeping;
    private int _needlessMisses;
    private int _usualMisses;

    private EsauWilliams(
        INetworkView network, Int128 capacity, List<int> terminals, Func<int, Hop> toRoot,
        CancellationToken cancellation)
    {
        (_network, _capacity, _cancellation) = (network, capacity, cancellation);
        _sites =
        [
            .. terminals.Select(node =>
                new Site(node, network.OrderOf(node), network.IsMesh ? network.PointOf(node) : default)),
        ];
        _nearest = network.IsMesh ? new NearestPartners(network, _sites, cancellation) : null;
        _components = new Components(Array.ConvertAll(_sites, site => network.DemandOf(site.Node)));
        _heaps = new MeldableHeaps(_sites.Length);
        _merges = new(_sites.Length);
        (_partners, _misses) = (new Hop[_sites.Length], new int[_sites.Length]);
        _declared = DeclaredHops(network, _sites, cancellation);
        _states =
        [
            .. Enumerable.Range(0, _sites.Length).Select(terminal => (-1, terminal, toRoot(_sites[terminal].Node), 0)),
        ];
    }

    /// <summary>
    /// Each terminal's uplink, after its parent's. A component with no gate has one terminal without.
    /// </summary>
    public static List<(int Node, Hop Uplink)> Plan(
        INetworkView network, Int128 capacity, List<int> terminals, Func<int, Hop> toRoot,
        CancellationToken cancellation) =>
        Plan(network, capacity, terminals, toRoot, UsualMisses, cancellation);

    /// <param name="usualMisses">It decides only how long the search takes.</param>
    public static List<(int Node, Hop Uplink)> Plan(
        INetworkView network, Int128 capacity, List<int> terminals, Func<int, Hop> toRoot, int usualMisses,
        CancellationToken cancellation)
    {
        // Only the merges outlive the run, whose tables are the most memory that a large tree ever takes.
        var (nodes, merges, gates) =
            new EsauWilliams(network, capacity, terminals, toRoot, cancellation) { _usualMisses = usualMisses }.Run();
        return Orient(nodes, merges, gates, cancellation);
    }

    private static List<(int Node, Hop Uplink)> Orient(
        int[] nodes, List<(int From, Hop Hop)> merges, List<(int Terminal, Hop ToRoot)> gates,
        CancellationToken cancellation)
    {
        var graph = new Graph(nodes.Length, [.. merges.Select(merge => new Edge(merge.From, merge.Hop.To))]);
        List<(int Node, Hop Uplink)> plan = new(nodes.Length);
        Stack<(int Terminal, int Edge, Hop Uplink)> pending = new();
        foreach (var (gate, toRoot) in gates)
        {
            for (pending.Push((gate, -1, toRoot)); pending.TryPop(out var next);)
            {
                cancellation.ThrowIfCancellationRequested();
                var node = nodes[next.Terminal];
                plan.Add((node, next.Uplink));
                foreach (var arc in graph.ArcsFrom(next.Terminal))
                {
                    if (arc.Edge != next.Edge)
                    {
                        pending.Push((arc.To, arc.Edge, merges[arc.Edge].Hop with { To = node }));
                    }
                }
            }
        }

        return plan;
    }

    private static (Hop[], int)[] DeclaredHops(INetworkView network, Site[] sites, CancellationToken cancellation)
    {
        var terminalOf = Arrays.Filled(network.NodeLimit, -1);
        for (var terminal = 0; terminal < sites.Length; terminal++)
        {
            terminalOf[sites[terminal].Node] = terminal;
        }

        List<Hop> hops = [];
        Comparison<Hop> cheapestFirst = network.Compare;
        return Array.ConvertAll(sites, site =>
        {
            cancellation.ThrowIfCancellationRequested();
            network.GetHops(site.Node, hops);
            hops.Sort(cheapestFirst);
            var between = hops.Count == 0
                ? []
                : hops.Select(hop => hop with { To = terminalOf[hop.To] }).Where(hop => hop.Exists).ToArray();
            return (between, 0);
        });
    }

    private void MergeAll()
    {
        // Lone terminals wait in a sorted list. That keeps the queue to the components under way, and so in the cache.
        var (lone, loneLosses, count) = (new int[_sites.Length], new Loss[_sites.Length], 0);
        for (var terminal = 0; terminal < _sites.Length; terminal++)
        {
            _states[terminal].Heap = FindPartner(terminal);
            if (LossOf(terminal) is { } loss)
            {
                (lone[count], loneLosses[count++]) = (terminal, loss);
            }
        }

        Array.Sort(loneLosses, lone, 0, count);
        for (var next = 0; ;)
        {
            _cancellation.ThrowIfCancellationRequested();
            var isQueued = _queue.TryPeek(out _, out var least)
                && (next == count || least.CompareTo(loneLosses[next]) < 0);
            var due = isQueued ? least : next < count ? loneLosses[next] : Loss.AtLeast(0);
            if (_sleeping?.WakeOne(due, _cancellation) is >= 0 and var woken)
            {
                Enqueue(TakeBack(woken));
            }
            else if (!isQueued && next == count)
            {
                return;
            }
            else if ((isQueued ? _queue.Dequeue() : (lone[next++], 0)) is var (component, version)
                && version == _states[component].Version)
            {
                Enqueue(RefreshPartners(component) || WakeNearer(component, due) ? component : Merge(component));
            }
        }
    }

    private void Enqueue(int component)
    {
        if (LossOf(component) is { } loss)
        {
            _queue.Enqueue((component, _states[component].Version), loss);
        }
    }

    /// <summary>For a terminal that has lost its partner. It may sleep if all others lie on the mesh.</summary>
    private bool TrySleep(int terminal, int component)
    {
        _misses[terminal]++;
        if (_nearest is null || 2 * _components.Load(component) <= _capacity
            || !_states[component].ToRoot.Exists || _declared[terminal].Next < _declared[terminal].Sorted.Length
            || (_sleeping is null && (_misses[terminal] <= _usualMisses || ++_needlessMisses <= _sites.Length / 2)))
        {
            return false;
        }

        _sleeping ??= new SleepingTerminals(
            _sites, _components, _capacity, _network.Metric,
            [.. _states.Select(state => state.ToRoot.To).Where(root => root >= 0).Distinct().Select(_network.PointOf)],
            one => _states[one].ToRoot.Cost, _cancellation);
        return _sleeping.TrySleep(terminal, _misses[terminal]);
    }

    /// <summary>Finds a partner for a terminal that has woken, and gives its component.</summary>
    private int TakeBack(int terminal)
    {
        var component = _components.Of(terminal);
        _states[component].Heap = _heaps.Meld(_states[component].Heap, FindPartner(terminal));
        _states[component].Version = ++_versions;
        return component;
    }

    /// <summary>
    /// A component merges by its cheapest link, and rounding may give a cheaper one the same loss. So this wakes the
    /// terminals that may have one. False where there is none.
    /// </summary>
    private bool WakeNearer(int component, in Loss due)
    {
        var (cost, version) = (_heaps.CostOf(_states[component].Heap), _states[component].Version);
        foreach (var terminal in _sleeping?.MayTieWith(due) == true ? _components.TerminalsOf(component) : [])
        {
            if (_partners[terminal].Cost < cost && _sleeping!.IsAsleep(terminal))
            {
                _sleeping.Wake(terminal);
                TakeBack(terminal);
            }
        }

        return version != _states[component].Version;
    }

    /// <summary>Null where no merge would save anything.</summary>
    private Loss? LossOf(int component)
    {
        var (terminal, _, toRoot, _) = _states[component];
        return terminal >= 0 && _heaps.CostOf(terminal) is var cost && cost < toRoot.Cost
            ? new Loss(cost - toRoot.Cost, toRoot.Exists ? 0 : cost, _sites[terminal].Rank)
            : null;
    }

    /// <summary>Finds new partners until the component's best one holds; false where it did already.</summary>
    private bool RefreshPartners(int component)
    {
        var refreshed = false;
        for (ref var heap = ref _states[component].Heap;
            heap >= 0 && !CanMerge(component, _partners[heap]);
            refreshed = true)
        {
            var terminal = heap;
            var others = _heaps.WithoutLeast(terminal);
            heap = TrySleep(terminal, component) ? others : _heaps.Meld(others, FindPartner(terminal));
        }

        return refreshed;
    }

    private bool CanMerge(int component, Hop hop) =>
        _components.Of(hop.To) is var other && other != component
        && _components.Load(component) + _components.Load(other) <= _capacity;

    /// <summary>A heap of the terminal alone, or an empty one where no partner is cheaper than its gate.</summary>
    private int FindPartner(int terminal)
    {
        _cancellation.ThrowIfCancellationRequested();
        var component = _components.Of(terminal);
        ref var declared = ref _declared[terminal];
        while (declared.Next < declared.Sorted.Length && !CanMerge(component, declared.Sorted[declared.Next]))
        {
            declared.Next++;
        }

        var best = Hop.None with { Cost = _states[component].ToRoot.Cost };
        best = declared.Next < declared.Sorted.Length && declared.Sorted[declared.Next].Cost < best.Cost
            ? declared.Sorted[declared.Next]
            : best;
        best = _partners[terminal] =
            _nearest?.Nearest(terminal, _capacity - _components.Load(component), _components, best) ?? best;
        return best.Exists ? _heaps.Single(terminal, best.Cost, _sites[terminal].Rank) : -1;
    }

    private int Merge(int component)
    {
        var terminal = _states[component].Heap;
        var other = _components.Of(_partners[terminal].To);
        _merges.Add((terminal, _partners[terminal]));
        var gated = _states[other].ToRoot.Cost <= _states[component].ToRoot.Cost ? _states[other] : _states[component];
        var heap = _heaps.Meld(_states[component].Heap, _states[other].Heap);
        _states[component].Version = _states[other].Version = ++_versions;
        var merged = _components.Merge(component, other);
        _states[merged] = (heap, gated.Gate, gated.ToRoot, _versions);
        RefreshPartners(merged);
        return merged;
    }

    /// <summary>Each terminal's node, the merges, and each gate with its link to a root, oldest first.</summary>
    private (int[], List<(int From, Hop Hop)>, List<(int Terminal, Hop ToRoot)>) Run()
    {
        MergeAll();
        var components = Enumerable.Range(0, _sites.Length).Where(terminal => _components.Of(terminal) == terminal);
        var gates = components.Select(component => (_states[component].Gate, _states[component].ToRoot));
        return (Array.ConvertAll(_sites, site => site.Node), _merges, [.. gates.OrderBy(one => _sites[one.Gate].Rank)]);
    }
}
