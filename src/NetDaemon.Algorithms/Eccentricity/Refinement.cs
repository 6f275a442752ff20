using NetDaemon.Algorithms.Bottleneck;
using NetDaemon.Algorithms.Graphs;

namespace NetDaemon.Algorithms.Eccentricity;

/// <summary>
/// A graph as seen from a centre: Krumme and Fragopoulou's 1-refinement, in which the centre splits its edge and is a
/// node, with the shortest paths from there. The edge's far half gets the next free number.
/// </summary>
internal sealed class Refinement
{
    private readonly int _splitEdge;

    public Refinement(EccentricityProblem problem, Centre centre, CancellationToken cancellation)
    {
        (Problem, Graph, Lengths) = (problem, problem.Graph, problem.Lengths);
        (Root, _splitEdge) = (centre.Node, centre.Edge);
        if (_splitEdge >= 0)
        {
            Root = Graph.NodeCount;
            Edge[] edges = [.. Graph.Edges, new Edge(Root, Graph.Edges[_splitEdge].Other(centre.Node))];
            Lengths = [.. Lengths, Math.Max(Lengths[_splitEdge] - centre.Offset, 0)];
            (edges[_splitEdge], Lengths[_splitEdge]) = (new Edge(Root, centre.Node), centre.Offset);
            Graph = new Graph(Root + 1, edges);
        }

        Distance = Distances.From(Graph, Lengths, [Root], cancellation);
        SourceRadius = problem.Sources.Max(source => Distance[source]);
        ReceiverRadius = problem.Receivers.Select(receiver => Distance[receiver]).DefaultIfEmpty().Max();
    }

    public EccentricityProblem Problem { get; }

    public Graph Graph { get; }

    public double[] Lengths { get; }

    /// <summary>The centre.</summary>
    public int Root { get; }

    public double[] Distance { get; }

    /// <summary>The distance to the farthest source.</summary>
    public double SourceRadius { get; }

    /// <summary>The distance to the farthest receiver.</summary>
    public double ReceiverRadius { get; }

    /// <summary>No shortest-path tree from this centre has a larger eccentricity (lemma 1).</summary>
    public double Eccentricity => Problem.Receivers.Length == 0 ? 0 : SourceRadius + ReceiverRadius;

    /// <summary>By node, the last edge of its shortest path; of several, the one with the fewest hops.</summary>
    public int[] ParentEdge =>
        field ??= FewestHops.From(Graph, [Root], (from, arc) => Detour(from, arc) == 0).ParentEdge;

    /// <summary>How much longer than the shortest path an arc makes the way to its head.</summary>
    public double Detour(int from, Arc arc) => Distance[from] + Lengths[arc.Edge] - Distance[arc.To];

    public int OriginalEdge(int edge) => edge < Problem.Lengths.Length ? edge : _splitEdge;

    /// <summary>The tree that some paths from the centre make in the original graph. They reach every member.</summary>
    public SharedTree TreeOf(int[] parentEdge)
    {
        var used = new bool[Lengths.Length];
        foreach (var edge in parentEdge.Where(edge => edge >= 0))
        {
            used[edge] = true;
        }

        if (_splitEdge >= 0)
        {
            used[_splitEdge] &= used[^1];
        }

        return SharedTree.Within(Problem, used)!;
    }
}
