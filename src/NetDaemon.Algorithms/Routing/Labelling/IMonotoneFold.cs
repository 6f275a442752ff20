namespace NetDaemon.Algorithms.Routing.Labelling;

/// <summary>
/// Gives a path its scores, edge by edge; smaller is better. Each new score may depend on all of the old ones. The
/// fold must be monotone: an edge lowers no score, and scores that are all no worse before an edge are so after it.
/// </summary>
internal interface IMonotoneFold
{
    /// <summary>How many scores a path has.</summary>
    int Width { get; }

    void Start(Span<double> scores);

    /// <param name="extended">May be the same memory as the scores.</param>
    void Extend(ReadOnlySpan<double> scores, int edge, Span<double> extended);
}

/// <summary>Sums, minima and maxima, side by side.</summary>
internal sealed class CriteriaFold(PathCriterion[] criteria) : IMonotoneFold
{
    public int Width => criteria.Length;

    public void Start(Span<double> scores)
    {
        for (var index = 0; index < criteria.Length; index++)
        {
            scores[index] = criteria[index].Start;
        }
    }

    public void Extend(ReadOnlySpan<double> scores, int edge, Span<double> extended)
    {
        for (var index = 0; index < criteria.Length; index++)
        {
            extended[index] = criteria[index].Extend(scores[index], edge);
        }
    }
}
