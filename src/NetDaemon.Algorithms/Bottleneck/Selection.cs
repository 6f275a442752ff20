namespace NetDaemon.Algorithms.Bottleneck;

internal readonly record struct Weighted<T>(double Weight, T Item)
    where T : struct;

/// <summary>
/// Selection in linear time, also in the worst case: quickselect, which turns to the median of medians (Blum, Floyd,
/// Pratt, Rivest and Tarjan, 1973) once cheap pivots have used up a linear allowance of work.
/// </summary>
internal static class Selection
{
    private const int GroupSize = 5;
    private const int PassesWithCheapPivots = 6;

    /// <summary>
    /// Puts at an index what a sort would put there, with nothing heavier before it or lighter after.
    /// </summary>
    public static void SplitAt<T>(Span<Weighted<T>> items, int index, int cheapPasses = PassesWithCheapPivots)
        where T : struct
    {
        var allowance = (long)cheapPasses * items.Length;
        while (items.Length > GroupSize)
        {
            allowance -= items.Length;
            var pivot = allowance >= 0 ? MedianOfThree(items) : MedianOfMedians(items);
            var done = MoveLighterToFront(items, pivot);
            if (index < done)
            {
                items = items[..done];
                continue;
            }

            // Little progress may mean that many items weigh the same as the pivot.
            if (done <= items.Length / 4)
            {
                done += MoveLighterToFront(items[done..], Math.BitIncrement(pivot));
                if (index < done)
                {
                    return;
                }
            }

            items = items[done..];
            index -= done;
        }

        SortFew(items);
    }

    private static double MedianOfThree<T>(Span<Weighted<T>> items)
        where T : struct
    {
        var quarter = items.Length / 4;
        var (a, b, c) = (items[quarter].Weight, items[2 * quarter].Weight, items[3 * quarter].Weight);
        return Math.Max(Math.Min(a, b), Math.Min(Math.Max(a, b), c));
    }

    private static double MedianOfMedians<T>(Span<Weighted<T>> items)
        where T : struct
    {
        var groups = items.Length / GroupSize;
        for (var group = 0; group < groups; group++)
        {
            var few = items.Slice(group * GroupSize, GroupSize);
            SortFew(few);
            (items[group], few[GroupSize / 2]) = (few[GroupSize / 2], items[group]);
        }

        SplitAt(items[..groups], groups / 2, cheapPasses: 0);
        return items[groups / 2].Weight;
    }

    // Swaps every time, which is cheaper than a branch that goes either way at random.
    private static int MoveLighterToFront<T>(Span<Weighted<T>> items, double bound)
        where T : struct
    {
        var lighter = 0;
        for (var index = 0; index < items.Length; index++)
        {
            var item = items[index];
            items[index] = items[lighter];
            items[lighter] = item;
            lighter += item.Weight < bound ? 1 : 0;
        }

        return lighter;
    }

    private static void SortFew<T>(Span<Weighted<T>> items)
        where T : struct
    {
        for (var next = 1; next < items.Length; next++)
        {
            for (var at = next; at > 0 && items[at].Weight < items[at - 1].Weight; at--)
            {
                (items[at], items[at - 1]) = (items[at - 1], items[at]);
            }
        }
    }
}
