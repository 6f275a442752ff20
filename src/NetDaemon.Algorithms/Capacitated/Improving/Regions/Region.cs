using NetDaemon.Algorithms.Capacitated.State;

namespace NetDaemon.Algorithms.Capacitated.Improving.Regions;

/// <summary>
/// A <see cref="Neighbourhood"/> as a small problem of its own, with a full table of costs, so that a search needs
/// nothing else. Its terminals are the movable members, then the waiting nodes, then one for each trunk.
/// </summary>
internal sealed class Region
{
    private const int NeighboursKept = 20;

    private readonly Dictionary<int, int> _terminalOf = [];
    private readonly Dictionary<(int, int), Hop> _declared = [];
    private readonly int[]?[] _neighbours;
    private readonly double[] _costs;

    /// <param name="homeOf">The parent that a node may have without that being a move; -1 where any is free.</param>
    public Region(LiveTree tree, Neighbourhood around, Func<int, int> homeOf)
    {
        var clusters = tree.Clusters;
        Nodes = [.. around.Movable, .. around.Waiting, .. around.Trunks.Keys];
        (FirstWaiting, FirstTrunk) = (around.Movable.Count, Count - around.Trunks.Count);
        Homes = [.. Nodes.Select((node, terminal) => terminal < FirstWaiting ? homeOf(node) : -1)];
        Uplinks = Array.ConvertAll(Nodes[..FirstTrunk], clusters.Forest.UplinkOf);
        Demands = Array.ConvertAll(Nodes, clusters.DemandOf);
        Capacity = (long)Int128.Min(tree.Constraints.Capacity, Demands[..FirstTrunk].Sum());
        (_neighbours, _costs) = (new int[Count][], Arrays.Filled(Count * (Count + 1), double.PositiveInfinity));
        LinkCapacities = tree.Constraints.LimitsLinks ? Arrays.Filled(_costs.Length, long.MaxValue) : null;
        for (var terminal = 0; terminal < Count; terminal++)
        {
            foreach (var node in terminal < FirstTrunk ? [Nodes[terminal]] : around.Trunks[Nodes[terminal]])
            {
                _terminalOf[node] = terminal;
            }
        }

        ReadLinks(tree, around);
        TypicalLink = TypicalCostOfUplinks();
        for (var trunk = FirstTrunk; trunk < Count; trunk++)
        {
            // A trunk gets the demand that leaves as much spare capacity as its cluster has without its movable nodes.
            var movable = around.Movable.Where(node => clusters.TopOf(node) == Nodes[trunk]).Sum(clusters.DemandOf);
            Demands[trunk] = Capacity - (long)Int128.Min(Capacity, clusters.SpareInClusterOf(Nodes[trunk]) + movable);
        }
    }

    public int[] Nodes { get; }

    public int Count => Nodes.Length;

    /// <summary>The column of the roots in a row of costs.</summary>
    public int Root => Count;

    public int FirstWaiting { get; }

    public int FirstTrunk { get; }

    public int[] Homes { get; }

    /// <summary>As the tree has them.</summary>
    public Hop[] Uplinks { get; }

    public long[] Demands { get; }

    public long Capacity { get; }

    /// <summary>The unit of a search's temperatures and prices.</summary>
    public double TypicalLink { get; }

    /// <summary>Laid out like the costs; null where they do not count.</summary>
    public long[]? LinkCapacities { get; }

    /// <summary>Row by row, infinite where there is no link.</summary>
    public ReadOnlySpan<double> Costs => _costs;

    public int CellOf(int from, int to) => (from * (Count + 1)) + to;

    /// <summary>The terminal that stands for a node that some terminal hangs from.</summary>
    public int TerminalOf(int node) => _terminalOf.GetValueOrDefault(node, Root);

    public Hop HopOf(int from, int to) =>
        _declared.TryGetValue((from, to), out var hop)
            ? hop
            : new Hop(Nodes[to], Hop.Implicit, _costs[CellOf(from, to)]);

    /// <summary>The terminals with the cheapest links to one, other than trunks.</summary>
    public int[] NeighboursOf(int terminal)
    {
        if (_neighbours[terminal] is null)
        {
            var costs = Costs.Slice(CellOf(terminal, 0), FirstTrunk).ToArray();
            var others = Enumerable.Range(0, FirstTrunk).ToArray();
            Array.Sort(costs, others);
            _neighbours[terminal] = others[..Math.Min(NeighboursKept, costs.Count(double.IsFinite))];
        }

        return _neighbours[terminal]!;
    }

    /// <summary>Gates may be far longer than the links that a search mostly trades, so they are left out.</summary>
    private double TypicalCostOfUplinks()
    {
        var links = Uplinks.Where(hop => hop.Exists && TerminalOf(hop.To) != Root).Select(hop => hop.Cost).ToList();
        links.Sort();
        return links.Take(1 + (links.Count * 9 / 10)).DefaultIfEmpty().Average() is > 0 and var mean
            ? mean
            : Math.Max(Uplinks.Where(hop => hop.Exists).Select(hop => hop.Cost / 4).DefaultIfEmpty().Average(), 1e-9);
    }

    private void ReadLinks(LiveTree tree, Neighbourhood around)
    {
        var (clusters, network, hops) = (tree.Clusters, tree.Clusters.Network, new List<Hop>());
        var points = network.IsMesh ? Array.ConvertAll(Nodes, network.PointOf) : [];
        var trunkNodes = around.Trunks.Values.SelectMany(nodes => nodes).ToList();
        for (var from = 0; from < FirstTrunk; from++)
        {
            for (var to = 0; network.IsMesh && to < from; to++)
            {
                if (network.HasImplicitLink(Nodes[from], Nodes[to]))
                {
                    _costs[CellOf(from, to)] = _costs[CellOf(to, from)] =
                        network.Metric.Distance(points[from], points[to]);
                }
            }

            network.GetHops(Nodes[from], hops);
            network.AddImplicitHops(Nodes[from], trunkNodes, hops);
            hops.RemoveAll(hop => !_terminalOf.ContainsKey(hop.To));
            hops.Add(tree.Finder.CheapestToRoot(Nodes[from]));
            hops.RemoveAll(hop => !hop.Exists);
            hops.Sort(network.Compare);
            foreach (var hop in hops)
            {
                Consider(from, hop, tree.Constraints.LimitOf(network, hop));
            }
        }
    }

    /// <summary>Of parallel links it keeps the cheapest, unless the tree relies on a wider one.</summary>
    private void Consider(int from, Hop hop, Int128 limit)
    {
        var (to, capacity) = (TerminalOf(hop.To), (long)Int128.Min(limit, long.MaxValue));
        var isInUse = Uplinks[from] == hop || (to < FirstTrunk && Uplinks[to] == hop with { To = Nodes[from] });
        if (_declared.TryAdd((from, to), hop) || (isInUse && capacity > LinkCapacities?[CellOf(from, to)]))
        {
            _declared[(from, to)] = hop;
            foreach (var cell in
                to == Root ? [CellOf(from, to)] : (ReadOnlySpan<int>)[CellOf(from, to), CellOf(to, from)])
            {
                _costs[cell] = hop.Cost;
                LinkCapacities?[cell] = capacity;
            }
        }
    }
}
