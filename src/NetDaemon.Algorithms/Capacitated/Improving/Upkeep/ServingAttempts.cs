using NetDaemon.Algorithms.Capacitated.Improving.Serving;

namespace NetDaemon.Algorithms.Capacitated.Improving.Upkeep;

/// <summary>
/// The searches that upkeep makes for a tree's waiting nodes: a short one, a fresh tree, and then ever longer ones.
/// When all have failed it gives up until something changes.
/// </summary>
internal sealed class ServingAttempts(LiveTree tree)
{
    // Where changes never end and nodes wait for good, the cost gets this many searches between two series.
    private const int SearchesForCost = 200;

    // 0 stands for the fresh tree.
    private static readonly int[] Efforts = [100, 0, 200, 400, 400, 800, 800, 1600, 1600, 3200, 3200, 6400];

    private int _next;
    private int _pause;
    private bool _hasChanged;
    private WholeSearch? _last;

    public bool IsDue =>
        tree.Waiting.EligibleCount > 0 && (_next < Efforts.Length || IsSavingUp || (_hasChanged && _pause == 0));

    /// <summary>A plan that took more moves than were left is worth waiting for.</summary>
    public int MovesNeeded => Math.Max(_last?.Moves ?? 0, 1);

    private bool IsSavingUp => _last?.Moves > 0;

    public void NoteChange() =>
        (_hasChanged, _next, _pause, _last) =
            tree.Waiting.EligibleCount == 0 ? (false, 0, 0, null) : (true, _next, _pause, _last);

    /// <summary>An attempt that has gained is made again.</summary>
    public void NoteGain() => (_next, _last) = (_last is null ? _next : _next - 1, null);

    public void NoteIdle() => _pause = 0;

    /// <summary>Null where it is the cost's turn.</summary>
    public WholeSearch? Next(int movesPerMinute, int seed)
    {
        if (!IsDue)
        {
            (_pause, _last) = (Math.Max(_pause - 1, 0), null);
            return null;
        }

        _next = IsSavingUp ? _next - 1 : _next % Efforts.Length;
        (_hasChanged, _pause) = (_hasChanged && _next > 0, SearchesForCost);
        if (!ServingArea.Frontier(tree).Any())
        {
            (_next, _hasChanged, _pause, _last) = (Efforts.Length, false, 0, null);
            return null;
        }

        return _last = new WholeSearch(Efforts[_next++], movesPerMinute, seed, MovePrice: double.MaxValue);
    }
}
