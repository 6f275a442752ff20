using NetDaemon.Algorithms.Bottleneck;
using NetDaemon.Algorithms.Graphs;

namespace NetDaemon.Algorithms.Eccentricity;

/// <summary>
/// A graph as seen from a centre: Krumme and Fragopoulou's 1-refinement, in which the centre splits its edge and is a
/// node, with the shortest paths from there. That node and the edge's far half get the next free numbers. The graph is
/// not copied for their sake: no arc leads back to them, and the arcs of the whole edge are <see cref="Closed"/>.
/// </summary>
internal sealed class Refinement
{
    /// <summary>The detour of an arc that no path may take. It is not a number, and so within no limit.</summary>
    private const double Closed = double.NaN;

    private readonly Graph _graph;
    private readonly Centre _centre;
    private readonly Arc[] _halves = [];
    private int[]? _byFewestHops;

    public Refinement(EccentricityProblem problem, Centre centre, CancellationToken cancellation)
    {
        (Problem, _graph, _centre, Root) = (problem, problem.Graph, centre, centre.Node);
        Reached[] starts = [new(centre.Node, 0)];
        if (centre.Edge >= 0)
        {
            var far = _graph.Edges[centre.Edge].Other(centre.Node);
            (Root, _halves) = (_graph.NodeCount, [new(centre.Node, centre.Edge), new(far, problem.Lengths.Length)]);
            starts = Array.ConvertAll(_halves, half => new Reached(half.To, LengthOfHalf(half)));
        }

        Distance = Distances.Onward(_graph, problem.Lengths, starts, cancellation);
        SourceRadius = problem.Sources.Max(source => Distance[source]);
        ReceiverRadius = problem.Receivers.Select(receiver => Distance[receiver]).DefaultIfEmpty().Max();
    }

    public EccentricityProblem Problem { get; }

    /// <summary>The centre.</summary>
    public int Root { get; }

    /// <summary>By node of the original graph.</summary>
    public double[] Distance { get; }

    /// <summary>The distance to the farthest source.</summary>
    public double SourceRadius { get; }

    /// <summary>The distance to the farthest receiver.</summary>
    public double ReceiverRadius { get; }

    /// <summary>No shortest-path tree from this centre has a larger eccentricity (lemma 1).</summary>
    public double Eccentricity => Problem.Receivers.Length == 0 ? 0 : SourceRadius + ReceiverRadius;

    public ReadOnlySpan<Arc> ArcsFrom(int node) => node < Distance.Length ? _graph.ArcsFrom(node) : _halves;

    /// <summary>How much longer than the shortest path an arc makes the way to its head.</summary>
    public double Detour(int from, Arc arc) =>
        from == Distance.Length ? LengthOfHalf(arc) - Distance[arc.To]
        : arc.Edge == _centre.Edge ? Closed
        : Distance[from] + Problem.Lengths[arc.Edge] - Distance[arc.To];

    public int OriginalEdge(int edge) => edge < Problem.Lengths.Length ? edge : _centre.Edge;

    /// <summary>The node from which a path from the centre comes by an edge.</summary>
    public int Before(int node, int edge) => OriginalEdge(edge) == _centre.Edge ? Root : _graph.Edges[edge].Other(node);

    /// <summary>The last edge of a node's shortest path; of several, the one with the fewest hops.</summary>
    public int ParentEdgeOf(int node)
    {
        var (parentEdge, count) = (-1, 0);
        foreach (var half in _halves)
        {
            if (half.To == node && Detour(Root, half) == 0)
            {
                return half.Edge;
            }
        }

        foreach (var (from, edge) in _graph.ArcsFrom(node))
        {
            (parentEdge, count) = Detour(from, new Arc(node, edge)) == 0 ? (edge, count + 1) : (parentEdge, count);
        }

        return count == 1 ? parentEdge : (_byFewestHops ??= ByFewestHops())[node];
    }

    /// <summary>The tree that some paths from the centre make in the original graph. They reach every member.</summary>
    public SharedTree TreeOf(Func<int, int> parentEdgeOf)
    {
        var used = new bool[Problem.Lengths.Length + 1];
        foreach (var member in Problem.Members)
        {
            for (var node = member; node != Root && parentEdgeOf(node) is var edge && !used[edge];)
            {
                (used[edge], node) = (true, Before(node, edge));
            }
        }

        if (_centre.Edge >= 0)
        {
            used[_centre.Edge] &= used[^1];
        }

        return SharedTree.Within(Problem, used)!;
    }

    private double LengthOfHalf(Arc half) =>
        half.Edge == _centre.Edge ? _centre.Offset : Math.Max(Problem.Lengths[_centre.Edge] - _centre.Offset, 0);

    private int[] ByFewestHops()
    {
        var ends = _halves.Where(half => Detour(Root, half) == 0).Select(half => half.To).Distinct();
        return FewestHops.From(_graph, _halves is [] ? [Root] : [.. ends], (from, arc) => Detour(from, arc) == 0)
            .ParentEdge;
    }
}
