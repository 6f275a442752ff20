using NetDaemon.Algorithms.Graphs;

namespace NetDaemon.Algorithms.Eccentricity;

/// <summary>
/// A proof, of a size that does not grow with the graph, that a few members have no centre below some eccentricity.
/// It holds their distances to the edges that come closest, and a floor for every other point. Edges may go or grow
/// longer without harm to it, and it follows a new edge by the distances from that edge's ends alone.
/// </summary>
/// <param name="floor">No point that is not on a contending edge has a lower eccentricity.</param>
internal sealed class Contenders(int[] sources, int[] receivers, double floor)
{
    private const int MostDistances = 2048;

    private readonly int[] _members = [.. sources, .. receivers];
    private readonly List<Contender> _edges = [];
    private readonly HashSet<int> _ends = [];
    private readonly Staircase _staircase = new();
    private double _floor = floor;

    public int MemberCount => _members.Length;

    /// <summary>Whether a contending edge has become too good, so that to start again would hardly help.</summary>
    public bool IsBeaten { get; private set; }

    private int MostEdges => MostDistances / Math.Max(_members.Length, 8);

    /// <param name="names">By node of the optimum's graph, the number that it has from now on.</param>
    public static Contenders Of(EccentricityOptimum optimum, int[] names)
    {
        var contenders = new Contenders(
            Array.ConvertAll(optimum.CriticalSources, node => names[node]),
            Array.ConvertAll(optimum.CriticalReceivers, node => names[node]),
            optimum.Eccentricity);
        if (optimum is { CriticalDistances: [_, ..] distances, Around.Problem: var problem })
        {
            contenders.TryCollect(problem.Graph, problem.Lengths, distances, names, bound: 0);
        }

        return contenders;
    }

    /// <summary>Starts again from a search for each member. False where they have a centre below the bound.</summary>
    /// <param name="numberOf">The inverse of the names.</param>
    public bool TryRenew(
        Graph graph, double[] lengths, int[] names, Func<int, int> numberOf, double bound,
        CancellationToken cancellation)
    {
        var distances =
            Array.ConvertAll(_members, one => Distances.From(graph, lengths, [numberOf(one)], cancellation));
        _floor = bound;
        return TryCollect(graph, lengths, distances, names, bound);
    }

    /// <summary>Whether a node is an end of a contending edge.</summary>
    public bool Holds(int node) => _ends.Contains(node);

    /// <summary>Takes in a new edge. False where some centre may now be better than the bound.</summary>
    /// <param name="fromA">The distances from one end, without the new edge.</param>
    public bool TryAdd(int a, int b, double length, Func<int, double> fromA, Func<int, double> fromB, double bound)
    {
        var before = Array.ConvertAll(_members, member => new EndDistances(fromA(member), fromB(member)));
        var added = new Contender(a, b, length, Array.ConvertAll(before, member => Across(member, length)));
        var isBridge = Math.Max(before[0].A, before[0].B) == double.PositiveInfinity;
        if (isBridge && before[0].A == before[0].B)
        {
            return true;
        }

        var (atA, atB) = AtEnds(added.Distances);
        _floor = Math.Min(_floor, isBridge ? Math.Max(atA, atB) : FloorAfter(before, added.Distances));
        var shortened = Enumerable.Range(0, before.Length).Where(one => before[one] != added.Distances[one]).ToArray();
        IsBeaten = IsBelow(added, bound) || (!isBridge && shortened.Length > 0
            && _edges.Exists(edge => Shorten(edge, added, shortened, fromA, fromB) && IsBelow(edge, bound)));
        KeepIfBelowFloor(added);
        return !IsBeaten && _floor >= bound && _edges.Count <= 2 * MostEdges;
    }

    private static EndDistances Across(EndDistances member, double length) =>
        new(Math.Min(member.A, member.B + length), Math.Min(member.B, member.A + length));

    /// <summary>Lets some members reach an edge by way of the new one. False where that helps none of them.</summary>
    private static bool Shorten(
        Contender edge, Contender added, int[] members, Func<int, double> fromA, Func<int, double> fromB)
    {
        var toA = new EndDistances(fromA(edge.A), fromB(edge.A));
        var toB = new EndDistances(fromA(edge.B), fromB(edge.B));
        var isShorter = false;
        foreach (var member in members)
        {
            var (held, via) = (edge.Distances[member], added.Distances[member]);
            var now = new EndDistances(
                Math.Min(held.A, Math.Min(via.A + toA.A, via.B + toA.B)),
                Math.Min(held.B, Math.Min(via.A + toB.A, via.B + toB.B)));
            (edge.Distances[member], isShorter) = (Across(now, edge.Length), isShorter || now != held);
        }

        return isShorter;
    }

    /// <summary>
    /// A point that a member now reaches across the new edge has gained no more than the edge's far end has. Nor is
    /// it better than that member's way over the far end to the farthest member of the other role.
    /// </summary>
    private double FloorAfter(EndDistances[] before, EndDistances[] now)
    {
        var (gained, shortest) = (0.0, double.PositiveInfinity);
        foreach (var (role, others) in (ReadOnlySpan<(Range, Range)>)[
            (..sources.Length, sources.Length..), (sources.Length.., ..sources.Length)])
        {
            var (farthest, most) = (Farthest(now.AsSpan(others)), 0.0);
            foreach (var (was, @is) in before[role].Zip(now[role]).Where(member => member.First != member.Second))
            {
                most = Math.Max(most, Math.Max(was.A - @is.A, was.B - @is.B));
                shortest = Math.Min(shortest, @is.A < was.A ? @is.A + farthest.A : @is.B + farthest.B);
            }

            gained += most;
        }

        return Math.Max(_floor - gained, shortest);
    }

    /// <summary>Raises the floor as far as a limited number of edges allows.</summary>
    private bool TryCollect(Graph graph, double[] lengths, double[][] distances, int[] names, double bound)
    {
        var at = Radii(distances[..sources.Length]);
        var toReceivers = Radii(distances[sources.Length..]);
        var (best, kept) = (new PriorityQueue<int, double>(), MostEdges / 2);
        for (var node = 0; node < at.Length; node++)
        {
            at[node] += toReceivers[node];
            if (best.Count <= kept)
            {
                best.Enqueue(node, -at[node]);
            }
            else if (at[node] < at[best.Peek()])
            {
                best.EnqueueDequeue(node, -at[node]);
            }
        }

        var known = _floor;
        StartFrom(Math.Max(known, at[best.Peek()]));
        for (var number = 0; number < lengths.Length; number++)
        {
            var ((a, b, _), length) = (graph.Edges[number], lengths[number]);
            if (at[a] >= _floor && at[b] >= _floor && Staircase.RulesOut(length, at[a], at[b], _floor))
            {
                continue;
            }

            var edge = new Contender(names[a], names[b], length, DistancesTo(a, b));
            if (IsBelow(edge, bound))
            {
                return false;
            }

            KeepIfBelowFloor(edge);
            if (_edges.Count > 2 * MostEdges)
            {
                StartFrom(known);
            }
        }

        return true;

        EndDistances[] DistancesTo(int a, int b) =>
            Array.ConvertAll(distances, one => new EndDistances(one[a], one[b]));
    }

    private void StartFrom(double floor)
    {
        _floor = floor;
        _edges.Clear();
        _ends.Clear();
    }

    private static double[] Radii(double[][] distances)
    {
        var radii = (double[])distances[0].Clone();
        foreach (var distance in distances.AsSpan(1))
        {
            Arrays.RaiseTo(radii, distance);
        }

        return radii;
    }

    private void KeepIfBelowFloor(Contender edge)
    {
        if (IsBelow(edge, _floor))
        {
            _edges.Add(edge);
            _ends.Add(edge.A);
            _ends.Add(edge.B);
        }
    }

    private bool IsBelow(Contender edge, double bound) =>
        AtEnds(edge.Distances) is var (atA, atB)
        && (Math.Min(atA, atB) < bound || (!Staircase.RulesOut(edge.Length, atA, atB, bound)
            && _staircase.BestPoint(
                edge.Distances.AsSpan(..sources.Length), edge.Distances.AsSpan(sources.Length..), edge.Length)
                .Eccentricity < bound));

    private (double AtA, double AtB) AtEnds(ReadOnlySpan<EndDistances> distances)
    {
        var (source, receiver) = (Farthest(distances[..sources.Length]), Farthest(distances[sources.Length..]));
        return (source.A + receiver.A, source.B + receiver.B);
    }

    private static EndDistances Farthest(ReadOnlySpan<EndDistances> members)
    {
        var (a, b) = (0.0, 0.0);
        foreach (var member in members)
        {
            (a, b) = (double.MaxNative(a, member.A), double.MaxNative(b, member.B));
        }

        return new EndDistances(a, b);
    }

    /// <param name="Distances">By member; none is longer than the true one.</param>
    private readonly record struct Contender(int A, int B, double Length, EndDistances[] Distances);
}
