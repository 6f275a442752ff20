namespace NetDaemon.Algorithms.Spatial;

/// <summary>A node at a point. Of two that are equally good, the one of lower rank wins; no two share a rank.</summary>
internal readonly record struct Site(int Node, long Rank, Point Point)
{
    /// <summary>Orders sites along an axis. Ranks keep repeated points apart, so that a split always halves.</summary>
    public bool Precedes(int axis, double coordinate, long rank) =>
        Point[axis] < coordinate || (Point[axis] == coordinate && Rank < rank);

    public static Bounds BoundsOf(ReadOnlySpan<Site> sites)
    {
        var bounds = Bounds.Empty;
        foreach (ref readonly var site in sites)
        {
            bounds = bounds.With(site.Point);
        }

        return bounds;
    }

    /// <summary>
    /// Puts the median along an axis at the middle, with those that precede it before it (quickselect).
    /// </summary>
    public static void Halve(Span<Site> sites, int axis)
    {
        var (low, high, middle) = (0, sites.Length - 1, sites.Length / 2);

        // Seeded pivots, so that no ordinary pattern of input is the bad case.
        for (var seed = (ulong)sites.Length; low < high;)
        {
            seed = (seed * 6364136223846793005) + 1442695040888963407;
            var chosen = low + (int)((seed >> 33) % (ulong)(high - low + 1));
            (sites[chosen], sites[high]) = (sites[high], sites[chosen]);
            var (coordinate, rank, before) = (sites[high].Point[axis], sites[high].Rank, low);
            for (var index = low; index < high; index++)
            {
                if (sites[index].Precedes(axis, coordinate, rank))
                {
                    (sites[index], sites[before]) = (sites[before], sites[index]);
                    before++;
                }
            }

            (sites[before], sites[high]) = (sites[high], sites[before]);
            (low, high) = before < middle ? (before + 1, high) : before > middle ? (low, before - 1) : (middle, middle);
        }
    }
}
