using NetDaemon.Algorithms.Capacitated.Improving.Serving;

namespace NetDaemon.Algorithms.Capacitated.Improving.Upkeep;

/// <summary>
/// The series of searches that upkeep makes for a tree's waiting nodes: a short one, a fresh tree, and then ever longer
/// ones. When all have failed, or one has proved that they must, it gives up until something changes.
/// </summary>
internal sealed class ServingAttempts(LiveTree tree)
{
    // Where changes never end and nodes wait for good, the cost gets this many searches between two series.
    private const int SearchesForCost = 200;

    // So many waiting nodes are few enough to look at between two requests.
    private const int FewWaiting = 1000;

    // 0 stands for the fresh tree.
    private static readonly int[] Efforts = [100, 0, 200, 400, 400, 800, 800, 1600, 1600, 3200, 3200, 6400, 6400];

    private int _next;
    private int _pause;
    private int _waiting = tree.Waiting.EligibleCount;
    private bool _hasChanged;
    private WholeSearch? _last;

    public bool IsDue => tree.Waiting.EligibleCount > 0 && (IsUnderWay || (_hasChanged && _pause == 0));

    /// <summary>A plan that took more moves than were left is worth waiting for.</summary>
    public int MovesNeeded => Math.Max(_last?.Moves ?? 0, 1);

    private bool IsSavingUp => _last?.Moves > 0;

    private bool IsUnderWay => IsSavingUp || (_next < Efforts.Length && _last?.IsHopeless != true);

    public void NoteChange()
    {
        _hasChanged = true;
        if (tree.Waiting.EligibleCount > _waiting)
        {
            (_next, _last) = (0, null);
        }

        _waiting = tree.Waiting.EligibleCount;
    }

    /// <summary>An attempt that has gained is made again.</summary>
    public void NoteGain() =>
        (_next, _last, _waiting) = (_last is null ? _next : _next - 1, null, tree.Waiting.EligibleCount);

    /// <summary>The cost has no use for its turn.</summary>
    public void EndPause() => _pause = 0;

    /// <summary>Null where it is the cost's turn.</summary>
    public WholeSearch? Next(int movesPerMinute, int seed)
    {
        if (!IsDue)
        {
            (_next, _pause, _last) = (Efforts.Length, Math.Max(_pause - 1, 0), null);
            return null;
        }

        _next = IsSavingUp ? _next - 1 : IsUnderWay ? _next : 0;
        (_hasChanged, _pause) = (_hasChanged && _next > 0, SearchesForCost);
        if (tree.Waiting.EligibleCount <= FewWaiting && !ServingArea.Frontier(tree).Any())
        {
            (_next, _hasChanged, _pause, _last) = (Efforts.Length, false, 0, null);
            return null;
        }

        return _last = new WholeSearch(Efforts[_next++], movesPerMinute, seed, MovePrice: double.MaxValue);
    }
}
