using NetDaemon.Algorithms.Capacitated.State;
using NetDaemon.Algorithms.Numerics;
using NetDaemon.Algorithms.Spatial;

namespace NetDaemon.Algorithms;

/// <summary>A <see cref="WeightedGraph"/> under a capacitated tree: all is up, and every link is declared.</summary>
internal sealed class GraphView(WeightedGraph graph, int root, IReadOnlyList<double>? demands) : INetworkView
{
    public bool IsMesh => false;

    public Metric Metric => Metric.Plane;

    public int NodeLimit => graph.NodeCount;

    public long OrderOf(int node) => node + 1;

    public bool IsUp(int node) => true;

    public bool IsRoot(int node) => node == root;

    public long DemandOf(int node) => Millionths.FromDemand(demands?[node] ?? 1);

    public Point PointOf(int node) => default;

    public void GetHops(int node, List<Hop> hops)
    {
        hops.Clear();
        foreach (var (to, edge) in graph.Graph.ArcsFrom(node))
        {
            hops.Add(new Hop(to, edge, graph.Weights[edge]));
        }
    }

    public double? CostOf(int node, int to, int link) => link == Hop.Implicit ? null : graph.Weights[link];

    public bool HasImplicitLink(int a, int b) => false;

    public bool MayLackImplicitLinks(int node) => true;

    public long OrderOfLink(int link) => link + 1;

    public Int128 CapacityOfLink(int link) => Millionths.Unlimited;
}
