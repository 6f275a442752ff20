namespace NetDaemon.Algorithms.Connectivity;

/// <summary>
/// Sorts the widest edge first, and of equally wide ones the oldest. No two edges share an order, so a graph has
/// just one maximum spanning forest, however it came to be.
/// </summary>
/// <param name="Order">More than 0.</param>
internal readonly record struct Rank(double Capacity, long Order) : IComparable<Rank>
{
    public bool Beats(in Rank other) =>
        Capacity > other.Capacity || (Capacity == other.Capacity && Order < other.Order);

    public int CompareTo(Rank other) => Beats(other) ? -1 : Order == other.Order && Capacity == other.Capacity ? 0 : 1;
}

/// <summary>An undirected edge between two different nodes. Its id is a small number that the caller chooses.</summary>
internal readonly record struct RankedEdge(int Id, int A, int B, Rank Rank) : IComparable<RankedEdge>
{
    private const int SortedAtOnce = 1 << 16;

    public bool Exists => Rank.Order != 0;

    /// <summary>As a change: the graph has no edge with this id.</summary>
    public static RankedEdge Absent(int id) => new(id, 0, 0, default);

    /// <summary>
    /// Best first. A long list is split as in quicksort, so that the work can stop between the pieces.
    /// </summary>
    public static void Sort(Span<RankedEdge> edges, CancellationToken cancellation)
    {
        var random = new Random(edges.Length);
        var pieces = new Stack<Range>([new Range(0, edges.Length)]);
        while (pieces.TryPop(out var piece))
        {
            cancellation.ThrowIfCancellationRequested();
            var some = edges[piece];
            if (some.Length <= SortedAtOnce)
            {
                some.Sort();
                continue;
            }

            var split = piece.Start.Value + MoveBetterToFront(some, some[random.Next(some.Length)].Rank);
            pieces.Push(piece.Start..split);
            pieces.Push(split..piece.End);
        }
    }

    public int Other(int end) => end == A ? B : A;

    public int CompareTo(RankedEdge other) => Rank.CompareTo(other.Rank);

    private static int MoveBetterToFront(Span<RankedEdge> edges, Rank pivot)
    {
        var better = 0;
        foreach (ref var edge in edges)
        {
            if (edge.Rank.Beats(pivot))
            {
                (edge, edges[better]) = (edges[better], edge);
                better++;
            }
        }

        return better;
    }
}
