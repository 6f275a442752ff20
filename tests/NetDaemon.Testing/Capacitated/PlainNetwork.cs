using NetDaemon.Algorithms.Capacitated;
using NetDaemon.Algorithms.Capacitated.Building;
using NetDaemon.Algorithms.Capacitated.State;
using NetDaemon.Algorithms.Numerics;
using NetDaemon.Algorithms.Spatial;

namespace NetDaemon.Testing.Capacitated;

/// <summary>
/// A network in plain lists, for running the algorithms without the engine. The first nodes are the roots.
/// </summary>
internal sealed class PlainNetwork(bool isMesh, Metric metric = default, int roots = 1) : INetworkView
{
    private readonly List<(Point Point, long Demand, bool Exists)> _nodes = [];
    private readonly Dictionary<int, List<Hop>> _hops = [];
    private int _links;

    public bool IsMesh => isMesh;

    public Metric Metric => metric;

    public int NodeLimit => _nodes.Count;

    public List<int> Nodes => [.. Enumerable.Range(0, NodeLimit).Where(IsUp)];

    /// <summary>By link; one that is missing has no limit.</summary>
    public Dictionary<int, long> LinkCapacities { get; } = [];

    public int LinkCount => _links;

    public static PlainNetwork MeshOf(IEnumerable<(double X, double Y)> points)
    {
        var network = new PlainNetwork(isMesh: true);
        foreach (var (x, y) in points)
        {
            network.Add(x, y);
        }

        return network;
    }

    public int Add(double x, double y, double demand = 1)
    {
        _nodes.Add((metric.Embed(x, y), Millionths.FromDemand(demand), true));
        return NodeLimit - 1;
    }

    public void Link(int a, int b, double cost)
    {
        foreach (var (from, to) in new[] { (a, b), (b, a) })
        {
            _hops.TryAdd(from, []);
            _hops[from].Add(new Hop(to, _links, cost));
        }

        _links++;
    }

    public void RemoveLink(int node, Hop hop)
    {
        _hops[node].RemoveAll(other => other.Link == hop.Link);
        _hops[hop.To].RemoveAll(other => other.Link == hop.Link);
    }

    public void SetDemand(int node, double demand) =>
        _nodes[node] = _nodes[node] with { Demand = Millionths.FromDemand(demand) };

    public LiveTree Build(Rules rules) => FirstTree.Build(this, rules, Nodes);

    public static void Join(LiveTree tree, int node)
    {
        tree.Clusters.Grow();
        tree.Join(node);
        tree.Clusters.Changed.Clear();
    }

    public void Leave(int node, params LiveTree[] trees)
    {
        _nodes[node] = _nodes[node] with { Exists = false };
        foreach (var tree in trees)
        {
            tree.Mender.NodeChanged(node, moved: false);
            tree.Mender.Mend();
            tree.Clusters.Changed.Clear();
        }
    }

    /// <summary>Every hop from a node, implicit ones too, in the order in which ties are settled.</summary>
    public List<Hop> AllHops(int node)
    {
        List<Hop> hops = [];
        GetHops(node, hops);
        this.AddImplicitHops(node, Nodes, hops);
        return [.. hops.OrderBy(hop => (hop.To, hop.Link))];
    }

    public long OrderOf(int node) => IsUp(node) ? node + 1 : 0;

    public bool IsUp(int node) => _nodes[node].Exists;

    public bool IsRoot(int node) => node < roots;

    public long DemandOf(int node) => _nodes[node].Demand;

    public Point PointOf(int node) => _nodes[node].Point;

    public void GetHops(int node, List<Hop> hops)
    {
        hops.Clear();
        if (_hops.TryGetValue(node, out var declared))
        {
            hops.AddRange(declared.Where(hop => IsUp(hop.To)));
        }
    }

    public double? CostOf(int node, int to, int link) =>
        link == Hop.Implicit
            ? metric.Distance(PointOf(node), PointOf(to))
            : _hops[node].Where(hop => hop.Link == link).Select(hop => (double?)hop.Cost).FirstOrDefault();

    public bool HasImplicitLink(int a, int b) => isMesh && (_links == 0 || !IsDeclared(a, b));

    public bool MayLackImplicitLinks(int node) => _hops.ContainsKey(node);

    public long OrderOfLink(int link) => link;

    public Int128 CapacityOfLink(int link) =>
        LinkCapacities.TryGetValue(link, out var capacity) ? capacity : Millionths.Unlimited;

    private bool IsDeclared(int a, int b) => _hops.GetValueOrDefault(a)?.Exists(hop => hop.To == b) == true;
}
