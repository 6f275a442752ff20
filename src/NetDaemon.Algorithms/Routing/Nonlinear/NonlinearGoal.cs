using NetDaemon.Algorithms.Routing.Labelling;

namespace NetDaemon.Algorithms.Routing.Nonlinear;

/// <summary>Ranks a label by the least that its path can cost, and keeps the cheapest arrival.</summary>
/// <param name="byType">A bound on each type's total latency.</param>
/// <param name="costToBeat">That of a path which is known already.</param>
internal sealed class NonlinearGoal(NonlinearCost cost, LowerBound[] byType, TangentBound[] tangents, double costToBeat)
    : ISearchGoal
{
    // Powers are rounded, so costs this close count as equal. Without that, no tie could be turned away.
    private const double Tolerance = 1e-12;

    private readonly double[] _least = new double[byType.Length];
    private double _costToBeat = costToBeat;

    /// <summary><see cref="Labels.None"/> where nothing has beaten the known path.</summary>
    public int Cheapest { get; private set; } = Labels.None;

    public bool RanksByFirstScore => false;

    public static bool CouldBeat(double bound, double cost) => bound < cost * (1 - Tolerance);

    public bool TryRank(int node, Span<double> scores, Span<double> rank)
    {
        for (var type = 0; type < _least.Length; type++)
        {
            _least[type] = byType[type].Of(node, scores[type]);
        }

        rank[0] = cost.Of(_least);
        foreach (var tangent in tangents)
        {
            rank[0] = Math.Max(rank[0], tangent.Of(node, scores, _least));
        }

        return true;
    }

    public bool Wants(ReadOnlySpan<double> rank) => CouldBeat(rank[0], _costToBeat);

    public void Arrive(int label, ReadOnlySpan<double> scores)
    {
        if (cost.Of(scores) is var price && price < _costToBeat)
        {
            (Cheapest, _costToBeat) = (label, price);
        }
    }
}
