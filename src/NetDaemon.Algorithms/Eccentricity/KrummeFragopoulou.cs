using NetDaemon.Algorithms.Graphs;

namespace NetDaemon.Algorithms.Eccentricity;

/// <summary>The best centre, and the members that prove it so: even for them alone there is no better one.</summary>
internal sealed record EccentricityOptimum(Refinement Around, int[] CriticalSources, int[] CriticalReceivers)
{
    public double Eccentricity => Around.Eccentricity;

    /// <summary>By node, the distances from each critical source and then each receiver; empty if not kept.</summary>
    public double[][] CriticalDistances { get; init; } = [];

    public SharedTree PathsFromCentre() => Around.TreeOf(Around.ParentEdgeOf);
}

/// <summary>
/// The minimum eccentricity tree (Krumme and Fragopoulou, 2001) is a shortest-path tree from the point, on a node or
/// inside an edge, whose distances to its farthest source and its farthest receiver have the least sum. Exact.
/// </summary>
/// <remarks>
/// The paper takes the distances between all pairs. Here a few members are chosen, and their best centre gives a
/// lower bound; while others lie too far from that centre, the farthest are chosen too. With c chosen members that
/// takes O(c) searches and O(c n) memory. On real networks c stays near ten; on a ring it may be every member.
/// </remarks>
internal sealed class KrummeFragopoulou
{
    // Beyond this many, the chosen members grow by half in each round, which bounds the rounds.
    private const int FewMembers = 8;

    private readonly EccentricityProblem _problem;
    private readonly long _mostMembers;
    private readonly CancellationToken _cancellation;
    private readonly Dictionary<int, double[]> _distances = [];
    private readonly Chosen _sources;
    private readonly Chosen _receivers;

    // By node, for the chosen members.
    private readonly double[] _eccentricities;

    private KrummeFragopoulou(EccentricityProblem problem, long mostMembers, CancellationToken cancellation)
    {
        (_problem, _mostMembers, _cancellation) = (problem, mostMembers, cancellation);
        _sources = new Chosen([], new double[problem.Graph.NodeCount]);
        _receivers = new Chosen([], new double[problem.Graph.NodeCount]);
        _eccentricities = new double[problem.Graph.NodeCount];
    }

    public static EccentricityOptimum Solve(EccentricityProblem problem, CancellationToken cancellation = default) =>
        TrySolve(problem, long.MaxValue, cancellation)!;

    /// <summary>Null where it would have to hold the distances of more than so many members.</summary>
    public static EccentricityOptimum? TrySolve(
        EccentricityProblem problem, long mostMembers, CancellationToken cancellation) =>
        new KrummeFragopoulou(problem, mostMembers, cancellation).Solve();

    private EccentricityOptimum? Solve()
    {
        var latest = new Refinement(_problem, new Centre(_problem.Sources[0]), _cancellation);
        _distances[latest.Root] = latest.Distance;
        var (best, bound) = (latest, 0.0);
        while (!Meets(best, bound)
            && Choose(_problem.Sources, _sources, latest) | Choose(_problem.Receivers, _receivers, latest))
        {
            if (_distances.Count > _mostMembers)
            {
                return null;
            }

            (var centre, bound) = BestCentre();
            if (!Meets(best, bound))
            {
                latest = new Refinement(_problem, centre, _cancellation);
                best = latest.Eccentricity < best.Eccentricity ? latest : best;
            }
        }

        return new EccentricityOptimum(best, [.. _sources.Nodes], [.. _receivers.Nodes])
        {
            CriticalDistances = [.. _sources.Distances, .. _receivers.Distances],
        };
    }

    private static bool Meets(Refinement around, double bound) =>
        around.Eccentricity <= bound * (1 + EccentricityProblem.Rounding);

    /// <summary>Chooses the members that lie farthest from a centre; false if none lies beyond the chosen.</summary>
    private bool Choose(int[] members, Chosen chosen, Refinement around)
    {
        var distance = around.Distance;
        if (chosen.Nodes.Count > 0 && chosen.Nodes.Max(node => distance[node]) == members.Max(node => distance[node]))
        {
            return false;
        }

        var wanted = chosen.Nodes.Count < FewMembers ? 1 : chosen.Nodes.Count / 2;
        foreach (var member in members.Except(chosen.Nodes).OrderByDescending(node => distance[node]).Take(wanted))
        {
            if (_distances.Count > _mostMembers)
            {
                break;
            }

            if (!_distances.TryGetValue(member, out var from))
            {
                from = Distances.From(_problem.Graph, _problem.Lengths, [member], _cancellation);
                _distances[member] = from;
            }

            chosen.Add(member, from);
        }

        return true;
    }

    /// <summary>For the chosen members alone (theorem 3). The best node rules most edges out.</summary>
    private (Centre Centre, double Eccentricity) BestCentre()
    {
        var (best, least) = (default(Centre), double.PositiveInfinity);
        var (at, toSources, toReceivers) = (_eccentricities, _sources.Radius, _receivers.Radius);
        for (var node = 0; node < at.Length; node++)
        {
            if ((at[node] = toSources[node] + toReceivers[node]) < least)
            {
                (best, least) = (new Centre(node), at[node]);
            }
        }

        var (staircase, lengths) = (new Staircase(), _problem.Lengths);
        var edges = _problem.Graph.Edges;
        for (var number = 0; number < lengths.Length; number++)
        {
            var (edge, length) = (edges[number], lengths[number]);
            if (!Staircase.RulesOut(length, at[edge.A], at[edge.B], least))
            {
                _cancellation.ThrowIfCancellationRequested();
                var (inside, offset) = staircase.BestPoint(Points(_sources, edge), Points(_receivers, edge), length);
                if (inside < least)
                {
                    (best, least) = (new Centre(edge.A, number, offset), inside);
                }
            }
        }

        return (best, least);
    }

    private static EndDistances[] Points(Chosen chosen, Edge edge) =>
        [.. chosen.Distances.Select(from => new EndDistances(from[edge.A], from[edge.B]))];

    /// <param name="Radius">By node, the distance to the farthest of them.</param>
    private sealed record Chosen(List<int> Nodes, double[] Radius)
    {
        public List<double[]> Distances { get; } = [];

        public void Add(int member, double[] distance)
        {
            Nodes.Add(member);
            Distances.Add(distance);
            Arrays.RaiseTo(Radius, distance);
        }
    }
}
