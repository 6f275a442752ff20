using NetDaemon.Algorithms.Spatial;

namespace NetDaemon.Algorithms.Capacitated.Building;

/// <summary>
/// Components that are more than half full, and have used up the light ones around them, all want the same few far
/// ones, and each merge would send them all searching again. Here their terminals sleep instead, and each light
/// terminal searches for them when its turn may have come. A sleeper is woken before any merge that comes after its
/// own, so the result is the same.
/// </summary>
internal sealed class SleepingTerminals
{
    // About so many watching partners can be told of a new sleeper in the time of one search for a partner.
    private const int WatchersWorthOneMiss = 100;

    private readonly Site[] _terminals;
    private readonly Components _components;
    private readonly Metric _metric;
    private readonly Int128 _capacity;
    private readonly double _mostLoad;
    private readonly Func<int, double> _gateCostOf;
    private readonly SleeperIndex _index;

    // By light terminal. The queue holds them by the losses of their bids, and some by losses that they had before.
    private readonly Bid[] _bids;
    private readonly PriorityQueue<int, Loss> _queue = new();

    // By the triangle inequality no merge with a partner saves more than its distance from a root. So a partner is
    // left alone until the merges save that little. From then on it watches, and hears of each new sleeper.
    private readonly int[] _farthestFirst;
    private readonly List<int> _watching = [];
    private int _started;
    private int _callsSinceTidy;

    /// <param name="roots">The positions of some roots; at least one.</param>
    /// <param name="gateCostOf">Of a component.</param>
    public SleepingTerminals(
        Site[] terminals, Components components, Int128 capacity, Metric metric, Point[] roots,
        Func<int, double> gateCostOf, CancellationToken cancellation)
    {
        (_terminals, _components, _capacity, _metric) = (terminals, components, capacity, metric);
        (_mostLoad, _gateCostOf) = ((double)(capacity / 2), gateCostOf);
        _index = new SleeperIndex(terminals, roots, metric, FiguresOf, cancellation);
        var farthest = Enumerable.Range(0, terminals.Length).Max(_index.RadiusOf);
        _bids =
        [
            .. Enumerable.Range(0, terminals.Length).Select(_index.RadiusOf)
                .Select(radius => new Bid(Loss.AtLeast(-radius - Polar.Slack(radius, farthest, metric)))),
        ];
        _farthestFirst = [.. Enumerable.Range(0, terminals.Length).Where(IsLight)];
        Array.Sort(Array.ConvertAll(_farthestFirst, partner => _bids[partner].Loss.Value), _farthestFirst);
    }

    public bool IsAsleep(int terminal) => _index.Holds(terminal);

    /// <summary>For a terminal of a component that is more than half full. False where it should stay awake.</summary>
    /// <param name="misses">How many partners it has lost.</param>
    public bool TrySleep(int terminal, int misses)
    {
        Tidy();
        var (gateCost, spare) = FiguresOf(terminal);
        if (gateCost > _index.RadiusOf(terminal) || _watching.Count > (long)misses * WatchersWorthOneMiss)
        {
            return false;
        }

        _index.Add(terminal);
        var (_, rank, point) = _terminals[terminal];
        foreach (var partner in _watching)
        {
            if (LoadOf(partner) <= spare && _bids[partner].Meet(
                new Loss(_metric.Distance(point, _terminals[partner].Point) - gateCost, 0, rank), terminal))
            {
                _queue.Enqueue(partner, _bids[partner].Loss);
            }
        }

        return true;
    }

    public void Wake(int terminal) => _index.Remove(terminal);

    /// <summary>Wakes a terminal whose merge may come before this one, and gives it; -1 where there is none.</summary>
    public int WakeOne(in Loss due, CancellationToken cancellation)
    {
        while (NextPartner(due) is >= 0 and var partner)
        {
            cancellation.ThrowIfCancellationRequested();
            ref var bid = ref _bids[partner];
            var sleeper = StillHolds(bid, partner) ? bid.Terminal : -1;
            if (sleeper < 0)
            {
                bid = _index.BestFor(_terminals[partner].Point, LoadOf(partner));
            }
            else
            {
                Wake(sleeper);
                bid = new Bid(bid.IsTied ? bid.Loss : Loss.AtLeast(Math.BitIncrement(bid.Loss.Value)), -1, bid.IsTied);
            }

            if (bid.Loss.Value < 0)
            {
                _queue.Enqueue(partner, bid.Loss);
            }

            if (sleeper >= 0)
            {
                return sleeper;
            }
        }

        return -1;
    }

    /// <summary>Whether a sleeper's loss may have the value of the merge that is due, though it comes later.</summary>
    public bool MayTieWith(in Loss due) => _queue.TryPeek(out _, out var least) && least.Value <= due.Value;

    /// <summary>Takes out a partner whose bid comes before a loss; -1 where there is none.</summary>
    private int NextPartner(in Loss due)
    {
        while (true)
        {
            var isQueued = _queue.TryPeek(out var partner, out var least) && least.IsBefore(due);
            if (_started < _farthestFirst.Length
                && _bids[_farthestFirst[_started]].Loss.IsBefore(isQueued ? least : due))
            {
                if (IsLight(partner = _farthestFirst[_started++]))
                {
                    _watching.Add(partner);
                    return partner;
                }
            }
            else if (!isQueued)
            {
                return -1;
            }
            else if (_queue.Dequeue() == partner && least == _bids[partner].Loss && IsLight(partner))
            {
                return partner;
            }
        }
    }

    /// <summary>Now and then drops the watchers that have become too heavy for any sleeper.</summary>
    private void Tidy()
    {
        if (++_callsSinceTidy > _watching.Count / 4)
        {
            _watching.RemoveAll(partner => !IsLight(partner));
            _callsSinceTidy = 0;
        }
    }

    private bool StillHolds(in Bid bid, int partner) =>
        bid.Terminal >= 0 && IsAsleep(bid.Terminal) && FiguresOf(bid.Terminal) is var (gateCost, spare)
        && LoadOf(partner) <= spare
        && _metric.Distance(_terminals[bid.Terminal].Point, _terminals[partner].Point) - gateCost == bid.Loss.Value;

    private (double GateCost, double Spare) FiguresOf(int terminal) =>
        (_gateCostOf(_components.Of(terminal)), (double)(_capacity - _components.Load(_components.Of(terminal))));

    private double LoadOf(int terminal) => _components.RoundedLoad(_components.Of(terminal));

    private bool IsLight(int terminal) => LoadOf(terminal) <= _mostLoad;
}
