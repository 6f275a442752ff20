using NetDaemon.Algorithms.Capacitated.State;
using NetDaemon.Algorithms.Spatial;

namespace NetDaemon.Algorithms.Capacitated.Building;

/// <summary>
/// A plan that opens every gate that it may, and grows the clusters breadth first, within the capacity and the limits
/// on children, hops, links and roots. It suits networks where reach is scarce. O(m log n).
/// </summary>
internal sealed class Growth
{
    private const int NearestTried = 4;

    private readonly LiveTree _tree;
    private readonly INetworkView _network;
    private readonly Limits _limits;
    private readonly Dictionary<int, Hop> _uplinks;
    private readonly Dictionary<int, (int Gates, Int128 Load)> _roots = [];
    private readonly SiteIndex? _unplaced;
    private readonly NearestSites _nearest = new(NearestTried);

    private Growth(LiveTree tree, List<int> terminals)
    {
        (_tree, _network, _limits) = (tree, tree.Clusters.Network, tree.Limits);
        _uplinks = terminals.ToDictionary(node => node, _ => Hop.None);
        _unplaced = _network.IsMesh ? new SiteIndex(_network.Metric) : null;
        terminals.ForEach(node => _unplaced?.Add(new Site(node, _network.OrderOf(node), _network.PointOf(node)), 0, 0));
    }

    /// <param name="byHops">
    /// Whether the shallowest cluster grows next, which gives each node its fewest hops, or the lightest.
    /// </param>
    public static List<(int Node, Hop Uplink)> Plan(LiveTree tree, List<int> terminals, bool byHops)
    {
        var growth = new Growth(tree, terminals);
        var turns = new PriorityQueue<Cluster, (int Hops, Int128 Load, long Order)>();
        var gates = terminals.Select(node => (Node: node, Uplink: tree.Finder.CheapestToRoot(node)))
            .Where(gate => gate.Uplink.Exists).OrderBy(gate => gate.Uplink.Cost).ToList();
        foreach (var (gate, uplink) in gates)
        {
            Queue(growth.TryOpen(gate, uplink));
        }

        while (turns.TryDequeue(out var cluster, out _))
        {
            Queue(growth.TryGrow(cluster) ? cluster : null);
        }

        return terminals.ConvertAll(node => (node, growth._uplinks[node]));

        void Queue(Cluster? cluster)
        {
            if (cluster?.Frontier.TryPeek(out var next) == true)
            {
                turns.Enqueue(cluster, (byHops ? next.Hops : 0, cluster.Load, cluster.Order));
            }
        }
    }

    private Cluster? TryOpen(int gate, Hop uplink)
    {
        var capacity = Int128.Min(_tree.Constraints.Capacity, _tree.Constraints.LimitOf(_network, uplink));
        var cluster = new Cluster(uplink.To, capacity, _network.OrderOf(gate));
        if (_roots.GetValueOrDefault(uplink.To).Gates >= _limits.OfRoot(uplink.To).MostGates || !Fits(cluster, gate))
        {
            return null;
        }

        Place(cluster, gate, uplink, hops: 1);
        return cluster;
    }

    /// <summary>Gives the cluster's first node one more child, or else takes it off the frontier.</summary>
    private bool TryGrow(Cluster cluster)
    {
        _tree.Clusters.Cancellation.ThrowIfCancellationRequested();
        var (node, hops, offers) = cluster.Frontier.Peek();
        if (offers.MoveNext())
        {
            Place(cluster, offers.Current.To, offers.Current with { To = node }, hops + 1);
        }
        else
        {
            cluster.Frontier.Dequeue();
        }

        return cluster.Frontier.Count > 0;
    }

    private void Place(Cluster cluster, int node, Hop uplink, int hops)
    {
        var (gates, load) = _roots.GetValueOrDefault(cluster.Root);
        _roots[cluster.Root] = (gates + (hops == 1 ? 1 : 0), load + _network.DemandOf(node));
        (_uplinks[node], cluster.Load) = (uplink, cluster.Load + _network.DemandOf(node));
        _unplaced?.Remove(node);
        if (hops < _limits.MostHops)
        {
            cluster.Frontier.Enqueue((node, hops, Offers(cluster, node).Take(_limits.MostChildren).GetEnumerator()));
        }
    }

    /// <summary>The hops to the nodes that could hang from one, each as things are when it is asked for.</summary>
    private IEnumerable<Hop> Offers(Cluster cluster, int node)
    {
        List<Hop> hops = [];
        _network.GetHops(node, hops);
        hops.Sort(_network.Compare);
        foreach (var hop in hops.Where(IsOpen))
        {
            yield return hop;
        }

        while (_unplaced is not null)
        {
            hops.Clear();
            _network.AddImplicitHops(node, _nearest.Around(_network.PointOf(node), _unplaced), hops);
            if (hops.FindIndex(IsOpen) is not (>= 0 and var open))
            {
                break;
            }

            yield return hops[open];
        }

        bool IsOpen(Hop hop) => hop.Cost <= _limits.MostLinkCost
            && _uplinks.TryGetValue(hop.To, out var uplink) && !uplink.Exists && Fits(cluster, hop.To);
    }

    private bool Fits(Cluster cluster, int node) => cluster.Load + _network.DemandOf(node) <= cluster.Capacity
        && _roots.GetValueOrDefault(cluster.Root).Load + _network.DemandOf(node)
            <= _limits.OfRoot(cluster.Root).MostLoad;

    private sealed record Cluster(int Root, Int128 Capacity, long Order)
    {
        public Int128 Load { get; set; }

        public Queue<(int Node, int Hops, IEnumerator<Hop> Offers)> Frontier { get; } = new();
    }
}
