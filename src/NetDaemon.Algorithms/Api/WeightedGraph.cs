using NetDaemon.Algorithms.Bottleneck;
using NetDaemon.Algorithms.Capacitated;
using NetDaemon.Algorithms.Capacitated.Building;
using NetDaemon.Algorithms.Eccentricity;
using NetDaemon.Algorithms.Graphs;
using NetDaemon.Algorithms.Numerics;

namespace NetDaemon.Algorithms;

/// <summary>An undirected edge between two different nodes.</summary>
/// <param name="Weight">A cost, a delay or a capacity, as the question needs: from 0 to 1e150.</param>
public readonly record struct WeightedEdge(int A, int B, double Weight);

/// <summary>
/// An undirected graph that does not change, and the trees over it. Nodes are numbered from 0, and edges by their place
/// in the list. The same graph gives the same trees. For any number of threads.
/// </summary>
public sealed class WeightedGraph
{
    private const double LargestWeight = 1e150;
    private const double LargestDemand = 1e9;

    public WeightedGraph(int nodeCount, IEnumerable<WeightedEdge> edges)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(nodeCount);
        WeightedEdge[] all = [.. edges];
        foreach (var (number, (a, b, weight)) in all.Index())
        {
            if (a == b || (uint)a >= nodeCount || (uint)b >= nodeCount || weight is not (>= 0 and <= LargestWeight))
            {
                throw new ArgumentException(
                    $"Edge {number} is ({a}, {b}, {weight}); it needs two different nodes below {nodeCount}, "
                    + "and a weight from 0 to 1e150.",
                    nameof(edges));
            }
        }

        Graph = new Graph(nodeCount, Array.ConvertAll(all, edge => new Edge(edge.A, edge.B)));

        // Math.Abs turns -0 into 0, which a sort by bits would tell apart.
        Weights = Array.ConvertAll(all, edge => Math.Abs(edge.Weight));
    }

    public int NodeCount => Graph.NodeCount;

    internal Graph Graph { get; }

    internal double[] Weights { get; }

    /// <summary>
    /// A cheap spanning tree in which no subtree of the root has more demand than the capacity, from Esau-Williams. The
    /// problem is NP-hard, so this is a heuristic; nodes for which it finds no room are left out. The objective is the
    /// sum of the weights.
    /// </summary>
    /// <param name="demands">By node, from 0 to 1e9, to a millionth; null for 1 each. The root's is ignored.</param>
    public GraphTree CapacitatedTree(
        int root, double capacity, IReadOnlyList<double>? demands = null, CancellationToken cancellation = default)
    {
        Require(root, nameof(root));
        if (!(capacity > 0))
        {
            throw new ArgumentOutOfRangeException(nameof(capacity), capacity, "The capacity must be more than 0.");
        }

        if (demands is not null
            && (demands.Count != NodeCount || demands.Any(demand => demand is not (>= 0 and <= LargestDemand))))
        {
            throw new ArgumentException($"Give {NodeCount} demands, each from 0 to 1e9.", nameof(demands));
        }

        var network = new GraphView(this, root, demands);
        List<int> nodes = [.. Enumerable.Range(0, NodeCount)];
        var forest = FirstTree.Build(network, new Rules(new(Millionths.FromCapacity(capacity))), nodes, cancellation)
            .Clusters.Forest;
        return new GraphTree(Graph, root, [.. nodes.Select(node => forest.UplinkOf(node).Link)], forest.Cost);
    }

    /// <summary>
    /// The tree from a source to its receivers whose heaviest edge is lightest (Georgiadis), in linear time. Receivers
    /// that cannot be reached are left out. The objective is that edge's weight, or 0 where the tree has no edge.
    /// </summary>
    public GraphTree BottleneckTree(int source, IEnumerable<int> receivers, CancellationToken cancellation = default)
    {
        Require(source, nameof(source));
        var members = Require(receivers, nameof(receivers));
        var paths = Georgiadis.PathsFrom(Graph, new RankedWeights(Weights), source, cancellation);
        var (parentEdges, heaviest) = (Arrays.Filled(NodeCount, -1), 0.0);
        foreach (var receiver in members)
        {
            for (var node = receiver; parentEdges[node] < 0 && paths.ParentEdge[node] is >= 0 and var edge;)
            {
                (parentEdges[node], heaviest) = (edge, Math.Max(heaviest, Weights[edge]));
                node = Graph.Edges[edge].Other(node);
            }
        }

        return new GraphTree(Graph, source, parentEdges, heaviest);
    }

    /// <summary>
    /// The one tree for many senders whose longest way from a source to a receiver is shortest (Krumme and
    /// Fragopoulou). Exact. The objective is that way's length, and the root is the first source.
    /// </summary>
    /// <exception cref="ArgumentException">There is no source, or no path joins two of the members.</exception>
    public GraphTree EccentricityTree(
        IEnumerable<int> sources, IEnumerable<int> receivers, CancellationToken cancellation = default)
    {
        var problem = new EccentricityProblem(
            Graph, Weights, Require(sources, nameof(sources)), Require(receivers, nameof(receivers)));
        var root = problem.Sources is [var first, ..]
            ? first
            : throw new ArgumentException("Give at least one source.", nameof(sources));
        var hops = FewestHops.From(Graph, [root], (_, _) => true).Hops;
        if (problem.Members.FirstOrDefault(member => hops[member] < 0, -1) is >= 0 and var cutOff)
        {
            throw new ArgumentException($"No path joins node {cutOff} to source {root}.");
        }

        var tree = KrummeFragopoulou.Solve(problem, cancellation).PathsFromCentre();
        return new GraphTree(Graph, root, RootedTree.Of(problem, tree.Uses, root).ParentEdge, tree.Eccentricity);
    }

    internal int Require(int node, string parameter) => (uint)node < NodeCount
        ? node
        : throw new ArgumentOutOfRangeException(parameter, node, $"The graph has {NodeCount} nodes, numbered from 0.");

    private int[] Require(IEnumerable<int> nodes, string parameter) =>
        [.. nodes.Select(node => Require(node, parameter)).Distinct()];
}
