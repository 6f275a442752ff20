namespace NetDaemon.Algorithms.Routing.Ordered;

/// <summary>
/// Matches each stop with a departure of its own at the least price, by shortest augmenting paths with potentials
/// (the Hungarian method). With one packet there is only one matching, in which each stop follows the one before it.
/// Each further packet then takes one path, so k packets and n stops take O(k n²), not O(n³). Exact.
/// </summary>
/// <param name="departures">One for each stop, in order, then the starts. The first start may go to every stop.</param>
/// <param name="places">Each stop's place in the departures' distances.</param>
internal sealed class StopAssignment(Departure[] departures, int[] places, CancellationToken cancellation)
{
    private const int None = -1;

    // Past the stops lies one more column, for going nowhere. It is free, and any number of departures may take it.
    private readonly int _rest = places.Length;
    private readonly int[] _departureOf = new int[places.Length + 1];
    private readonly int[] _columnOf = Arrays.Filled(departures.Length, None);
    private readonly Price[] _potential = new Price[places.Length + 1];

    // Of the search for one path.
    private readonly Price[] _distance = new Price[places.Length + 1];
    private readonly int[] _reachedFrom = new int[places.Length + 1];
    private readonly bool[] _isSettled = new bool[places.Length + 1];

    /// <summary>Each stop's departure. The moves are all possible, if any matching's are.</summary>
    public int[] Solve()
    {
        for (var column = 0; column <= _rest; column++)
        {
            Match(column == 0 ? _rest : column - 1, column);
        }

        for (var start = _rest + 1; start < departures.Length; start++)
        {
            if (start == _rest + 1)
            {
                PriceTheChain();
            }

            Augment(start);
        }

        return _departureOf[.._rest];
    }

    /// <summary>Finds potentials by which no departure prefers another column to its own.</summary>
    private void PriceTheChain()
    {
        Array.Fill(_distance, Price.Greatest);
        _distance[0] = default;
        for (var column = 0; column <= _rest; column++)
        {
            var departure = _departureOf[column];
            Relax(departure, _distance[column] - PriceOf(departure, column));
        }

        _distance.CopyTo(_potential, 0);
    }

    private void Augment(int start)
    {
        Array.Fill(_distance, Price.Greatest);
        Array.Clear(_isSettled);
        Relax(start, default);
        for (var column = Nearest(); column != _rest; column = Nearest())
        {
            _isSettled[column] = true;
            var departure = _departureOf[column];
            Relax(departure, _distance[column] - (PriceOf(departure, column) - _potential[column]));
        }

        for (var column = 0; column < _rest; column++)
        {
            _potential[column] += _isSettled[column] ? _distance[column] - _distance[_rest] : default;
        }

        for (var column = _rest; column != None;)
        {
            var (departure, former) = (_reachedFrom[column], _columnOf[_reachedFrom[column]]);
            Match(departure, column);
            column = former;
        }
    }

    private void Relax(int departure, Price offset)
    {
        cancellation.ThrowIfCancellationRequested();
        for (var column = departures[departure].FirstStop; column <= _rest; column++)
        {
            var through = offset + PriceOf(departure, column) - _potential[column];
            if (through.IsBelow(_distance[column]) && !_isSettled[column])
            {
                (_distance[column], _reachedFrom[column]) = (through, departure);
            }
        }
    }

    /// <summary>Among equals, going nowhere wins, since it ends the search.</summary>
    private int Nearest()
    {
        var (nearest, least) = (_rest, _distance[_rest]);
        for (var column = 0; column < _rest; column++)
        {
            if (!_isSettled[column] && _distance[column].IsBelow(least))
            {
                (nearest, least) = (column, _distance[column]);
            }
        }

        return nearest;
    }

    private Price PriceOf(int departure, int column) =>
        column == _rest ? default : Price.Of(departures[departure].Distances[places[column]]);

    private void Match(int departure, int column) => (_departureOf[column], _columnOf[departure]) = (departure, column);
}
