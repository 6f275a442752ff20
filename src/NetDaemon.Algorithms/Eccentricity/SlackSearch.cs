using System.Runtime.CompilerServices;

namespace NetDaemon.Algorithms.Eccentricity;

/// <summary>
/// Grows a tree from a centre that keeps the sources and the receivers each within a radius. Most members lie well
/// inside theirs, and that slack is spent on old edges first, then on fewer hops. The radii are always met; keeping
/// the most edges is NP-hard, and this search is greedy. O(m log n).
/// </summary>
internal sealed class SlackSearch(Refinement around, bool[] old, CancellationToken cancellation)
{
    private const int HopefulRounds = 4;

    // By node, how much longer than its shortest path its way may be.
    private readonly double[] _slack = Arrays.Filled(around.Distance.Length + 1, double.PositiveInfinity);

    // By node, the best way that this round has offered.
    private readonly Way[] _ways = GC.AllocateUninitializedArray<Way>(around.Distance.Length);

    public SharedTree Within(double sourceRadius, double receiverRadius)
    {
        var (problem, rounding) = (around.Problem, around.Eccentricity * EccentricityProblem.Rounding);
        Array.ForEach(problem.Sources, source => Allow(source, sourceRadius));
        Array.ForEach(problem.Receivers, receiver => Allow(receiver, receiverRadius));

        // A relay may spend slack that a member behind it needs. That member then reserves it, and the search
        // starts again; once every member has, none can be missed.
        var reserved = Arrays.Filled(_slack.Length, double.PositiveInfinity);
        for (var round = 1; ; round++)
        {
            var parentEdge = Grow();
            var missed = problem.Members.Where(member => member != around.Root && parentEdge[member] < 0).ToArray();
            if (missed.Length == 0)
            {
                return around.TreeOf(node => parentEdge[node]);
            }

            foreach (var member in (round < HopefulRounds ? missed : problem.Members).OrderBy(node => _slack[node]))
            {
                Reserve(member, reserved);
            }
        }

        void Allow(int member, double radius) =>
            _slack[member] = Math.Min(_slack[member], Math.Max(radius - around.Distance[member], 0) + rounding);
    }

    /// <summary>Holds every node of a member's shortest path to the member's slack, so that path stays open.</summary>
    private void Reserve(int member, double[] reserved)
    {
        var (node, slack) = (member, _slack[member]);
        while (node != around.Root && reserved[node] > slack)
        {
            slack = reserved[node] = _slack[node] = Math.Min(_slack[node], slack);
            node = around.Before(node, around.ParentEdgeOf(node));
        }
    }

    /// <summary>Goes on until each member is reached, or has refused the way from every neighbour.</summary>
    private int[] Grow()
    {
        var parentEdge = Arrays.Filled(_slack.Length, -1);
        var (reached, chances, undecided) = (new bool[_slack.Length], new int[_slack.Length], 0);
        foreach (var member in around.Problem.Members.Distinct())
        {
            (chances[member], undecided) = (around.ArcsFrom(member).Length, undecided + 1);
        }

        var queue = new PriorityQueue<int, Way>();
        queue.Enqueue(around.Root, new Way(0, 0, 0, -1));
        while (undecided > 0 && queue.TryDequeue(out var node, out var way))
        {
            if (reached[node])
            {
                continue;
            }

            cancellation.ThrowIfCancellationRequested();
            reached[node] = true;
            undecided -= chances[node] > 0 ? 1 : 0;
            foreach (var arc in around.ArcsFrom(node))
            {
                if (reached[arc.To])
                {
                    continue;
                }

                if (way.Detour + around.Detour(node, arc) is var detour && detour <= _slack[arc.To])
                {
                    // An old edge starts the count again, so one way into an old subtree serves all of it.
                    var newEdges = old[around.OriginalEdge(arc.Edge)] ? 0 : way.NewEdges + 1;
                    var longer = new Way(newEdges, way.Hops + 1, detour, arc.Edge);
                    if (parentEdge[arc.To] < 0 || longer.CompareTo(_ways[arc.To]) < 0)
                    {
                        (parentEdge[arc.To], _ways[arc.To]) = (arc.Edge, longer);
                        queue.Enqueue(arc.To, longer);
                    }
                }
                else if (!double.IsNaN(detour) && --chances[arc.To] == 0)
                {
                    undecided--;
                }
            }
        }

        return parentEdge;
    }

    private readonly record struct Way(int NewEdges, int Hops, double Detour, int Edge) : IComparable<Way>
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public int CompareTo(Way other) =>
            NewEdges != other.NewEdges ? NewEdges - other.NewEdges
            : Hops != other.Hops ? Hops - other.Hops
            : Detour != other.Detour ? (Detour < other.Detour ? -1 : 1)
            : Edge - other.Edge;
    }
}
