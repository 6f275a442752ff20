namespace NetDaemon.Algorithms.Capacitated.Improving.Upkeep;

/// <summary>
/// Sets what a move has to save. Where moves are scarce the price starts high, and halves from level to level while
/// moves are left, so that they go where each saves most. While the network is busy it stays above a floor, since a
/// small gain would not last, and the floor rises where upkeep makes too many moves for each event, or has used more
/// than half of a minute's.
/// </summary>
internal sealed class MoveAuction
{
    public const int LastLevel = 11;

    private const double FirstPrice = 16;
    private const int BusyLevel = 8;
    private const int SearchesInRound = 48;
    private const int MovesForPlace = 8;
    private const double MovesForEvent = 4.5;
    private const int CreditForLevel = 200;

    private int _level;
    private int _searches;
    private long _moves;
    private double _credit;
    private int _scarcity;

    public bool IsBusy { get; private set; }

    public int Level => Math.Min(_level, LowestLevel);

    /// <summary>As a multiple of the tree's mean link.</summary>
    public double Price => FirstPrice / (1 << Level);

    private int LowestLevel =>
        IsBusy ? BusyLevel - Math.Max((int)(-_credit / CreditForLevel), _scarcity) : LastLevel;

    /// <summary>Starts again, for a number of places that are to be searched.</summary>
    public void Open(int places, int movesLeft) =>
        (_level, _searches, _moves) = ((long)places * MovesForPlace <= movesLeft ? BusyLevel : 0, 0, 0);

    public void NoteEvents(int count) => _credit = Math.Min(_credit + (count * MovesForEvent), CreditForLevel);

    public void NoteMoves(int moves)
    {
        _moves += moves;
        _credit = Math.Max(_credit - (IsBusy ? moves : 0), -3 * CreditForLevel);
    }

    public void NoteSearch(int movesLeft, int movesPerMinute, bool isBusy)
    {
        IsBusy = isBusy;
        _scarcity = (int)Math.Max(BusyLevel * (1 - (2.0 * movesLeft / movesPerMinute)), 0);

        // A large or busy tree never runs out of places, so its price also follows the pace at which it spends.
        if (++_searches == SearchesInRound)
        {
            var step = _moves > movesLeft / 2 ? -1 : _moves <= movesLeft / 8 && _level < BusyLevel ? 1 : 0;
            (_level, _searches, _moves) = (Math.Max(_level + step, 0), 0, 0);
        }
    }

    /// <summary>For when every place has been searched at this price. False where it can fall no further.</summary>
    public bool TryLower()
    {
        if (_level >= LowestLevel)
        {
            return false;
        }

        _level = _level < BusyLevel ? _level + 1 : LastLevel;
        return true;
    }
}
