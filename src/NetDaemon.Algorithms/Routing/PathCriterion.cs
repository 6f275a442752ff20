namespace NetDaemon.Algorithms.Routing;

internal enum Fold
{
    Sum,
    Min,
    Max,
}

/// <summary>
/// One measure of a path: its edges' weights, which are zero or more, folded from the source on. The searches work
/// on <i>scores</i>. A score is the value, negated for a minimum, so smaller is always better and no edge lowers it.
/// </summary>
internal readonly record struct PathCriterion(Fold Fold, double[] Weights)
{
    /// <summary>The score of a path with no edge.</summary>
    public double Start => Fold == Fold.Min ? double.NegativeInfinity : 0;

    /// <summary>Turns a value into a score, and back.</summary>
    public double Signed(double number) => Fold == Fold.Min ? -number : number;

    public double Extend(double score, int edge) =>
        Fold == Fold.Sum ? score + Weights[edge] : double.MaxNative(score, Signed(Weights[edge]));

    public double ValueOf(ReadOnlySpan<int> edges)
    {
        var score = Start;
        foreach (var edge in edges)
        {
            score = Extend(score, edge);
        }

        return Signed(score);
    }
}
