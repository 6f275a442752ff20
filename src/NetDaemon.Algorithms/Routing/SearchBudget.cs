namespace NetDaemon.Algorithms.Routing;

/// <summary>A search has met a limit. The message says which.</summary>
internal sealed class SearchLimitException(string message) : Exception(message)
{
    public static SearchLimitException OfBytes(string what, long bytes) =>
        new($"{what} would outgrow its limit of {bytes / (double)(1 << 20):0.###} MiB");
}

/// <summary>
/// What one search may use beyond its tables by node and by edge. It counts bytes and steps, not time, so the same
/// question always has the same outcome.
/// </summary>
internal sealed class SearchBudget(long mostBytes, long mostComparisons, CancellationToken cancellation)
{
    private long _bytes;
    private long _comparisons;

    public static SearchBudget Unlimited => new(long.MaxValue, long.MaxValue, CancellationToken.None);

    public CancellationToken Cancellation => cancellation;

    /// <summary>
    /// The same limits with nothing used, for a search that runs after another has released its memory.
    /// </summary>
    public SearchBudget Renewed() => new(mostBytes, mostComparisons, cancellation);

    public void Hold(long bytes)
    {
        if ((_bytes += bytes) > mostBytes)
        {
            throw SearchLimitException.OfBytes("the search", mostBytes);
        }
    }

    public void Compare(int comparisons)
    {
        if ((_comparisons += comparisons) > mostComparisons)
        {
            throw TooManyComparisons();
        }
    }

    private SearchLimitException TooManyComparisons() =>
        new($"the search would outgrow its limit of {mostComparisons:N0} comparisons of labels");
}
