namespace NetDaemon.Algorithms.Routing.Pareto;

/// <summary>The scores that the windows for one node and criterion let through.</summary>
internal sealed class Openings
{
    private readonly List<double> _opens = [];
    private readonly List<double> _closes = [];

    public Openings(int index, PathCriterion criterion, IEnumerable<PathWindow> windows)
    {
        Index = index;
        foreach (var (opens, closes) in windows.Select(window => window.ScoresBy(criterion)).Order())
        {
            if (_closes.Count > 0 && opens <= _closes[^1])
            {
                _closes[^1] = Math.Max(_closes[^1], closes);
            }
            else
            {
                _opens.Add(opens);
                _closes.Add(closes);
            }
        }
    }

    /// <summary>Which criterion.</summary>
    public int Index { get; }

    public double LastClosing => _closes[^1];

    public double[] Above(double score) => [.. _opens.Where(opens => opens > score)];

    public bool Admit(double score) =>
        _opens.BinarySearch(score) is var found && (found >= 0 || (~found > 0 && score <= _closes[~found - 1]));
}
