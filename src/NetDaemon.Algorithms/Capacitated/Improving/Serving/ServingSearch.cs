using NetDaemon.Algorithms.Capacitated.State;

namespace NetDaemon.Algorithms.Capacitated.Improving.Serving;

/// <summary>
/// Serves as many nodes as it can on sparse links, where even that is NP-hard. It anneals a forest by exchanging one
/// link at a time, and lets links be overloaded at a price. So a waiting node is attached first, and the overload then
/// travels from cluster to cluster until it meets spare capacity. A last run takes back the moves that were not needed.
/// A heuristic; seeded, and counted in steps.
/// </summary>
internal sealed class ServingSearch(ServingArea area, MoveTerms terms, Random random)
{
    /// <summary>Steps for each terminal.</summary>
    public const int LeastEffort = 100;
    public const int MostEffort = 6400;

    private const int MostSteps = 2_000_000;
    private const int StepsInRound = 128;
    private const int RoundsForLook = 128;

    private readonly int[] _bestUplinks = [.. area.Uplinks];
    private readonly double _meanDemand = Math.Max(area.Demands.Average(demand => (double)demand), 1);
    private readonly double _meanCost = Math.Max(area.Links.Average(link => link.Hop.Cost), 1e-9);
    private LoadedForest _forest = new(area, area.Uplinks);
    private (int Served, double Upheaval) _best;
    private bool _isTidying;
    private bool _isOver;
    private int _rounds;

    // Prices and temperatures are in units of a served node.
    private double _overloadPrice;
    private double _upheavalPrice;

    /// <summary>False where it is certain to find nothing.</summary>
    public bool IsHopeful { get; } = area.FitsLong
        && ((terms.MayUnserve && area.Demands.Distinct().Count() > 1) || ServingBound.AllowsMore(area));

    /// <summary>The moves, and a little of the cost to choose among equals.</summary>
    private double Upheaval => _forest.Moves + (0.1 * _forest.Cost / _meanCost);

    private double Score => (_forest.Overload * _overloadPrice) - _forest.Served
        + (_upheavalPrice * Upheaval) + (0.5 * Math.Max(_forest.Moves - terms.Most, 0));

    /// <summary>The uplink of each node that is or was served; null where it serves no more than before.</summary>
    public List<(int Node, Hop Uplink)>? Run(int effort, Func<bool> isOver)
    {
        var (served, steps) = (_forest.Served, Math.Min((long)effort * area.Count, MostSteps));
        _best = (served, double.NegativeInfinity);
        for (long done = 0, length; done < steps && _best.Served < area.Count && !_isOver; done += length)
        {
            // Clusters cannot cross each other, so some arrangements are reached only from another start.
            var isAfresh = effort > LeastEffort && random.Next(4) < (terms.Most < area.Count / 2 ? 1 : 3);
            length = Math.Min((long)area.Count * LeastEffort << random.Next(3), steps - done);
            _forest = new LoadedForest(area, isAfresh ? RandomUplinks() : _bestUplinks);
            _upheavalPrice = isAfresh ? 0 : 0.2 * Math.Pow(random.NextDouble(), 2);

            // At a price near 1, an overloaded node counts like one that waits, and no barrier stands between them.
            Anneal(length, (0.4, 0.12), overloadPrice: 1 + Math.Pow(random.NextDouble(), 4), isOver);
        }

        if (_best.Served == served)
        {
            return null;
        }

        (_forest, _upheavalPrice, _isTidying) = (new LoadedForest(area, _bestUplinks), 0.5, true);
        Anneal(Math.Min(4L * LeastEffort * area.Count, steps), (0.3, 0.05), overloadPrice: 2, isOver);
        return [.. _bestUplinks.Index().Where(uplink => uplink.Item >= 0 || area.Uplinks[uplink.Index] >= 0)
            .Select(uplink =>
                (area.Nodes[uplink.Index], uplink.Item < 0 ? Hop.None : area.HopOf(uplink.Index, uplink.Item)))];
    }

    /// <summary>A shortest-path forest under random lengths, whatever its loads.</summary>
    private int[] RandomUplinks()
    {
        var uplinks = Arrays.Filled(area.Count, -1);
        var queue = new PriorityQueue<(int Terminal, int Link), double>(
            area.LinksAt[area.Root].Select(link => ((area.Links[link].A, link), 0.1 * random.NextDouble())));
        while (queue.TryDequeue(out var next, out var distance))
        {
            if (next.Terminal != area.Root && uplinks[next.Terminal] < 0)
            {
                uplinks[next.Terminal] = next.Link;
                foreach (var link in area.LinksAt[next.Terminal])
                {
                    var length = Math.Pow(random.NextDouble(), 2);
                    queue.Enqueue((area.Links[link].Other(next.Terminal), link), distance + length);
                }
            }
        }

        return uplinks;
    }

    private void Anneal(long steps, (double First, double Last) temperatures, double overloadPrice, Func<bool> isOver)
    {
        for (var done = 0L; done < steps && (_isTidying || _best.Served < area.Count); done += StepsInRound)
        {
            _isOver = ++_rounds % RoundsForLook == 0 && isOver();
            if (_isOver)
            {
                return;
            }

            // Towards the end the price rises steeply, to squeeze out what overload is left.
            var share = (double)done / steps;
            _overloadPrice = overloadPrice / _meanDemand * Math.Pow(30, Math.Pow(share, 8));
            var temperature = temperatures.First * Math.Pow(temperatures.Last / temperatures.First, share);
            for (var step = 0; step < StepsInRound; step++)
            {
                Step(temperature);
            }
        }
    }

    private void Step(double temperature)
    {
        var terminal = random.Next(area.Count);
        var (links, uplink, before) = (area.LinksAt[terminal], _forest.UplinkOf(terminal), Score);
        var link = links[random.Next(links.Length)];
        var parent = area.Links[link].Other(terminal);
        if (!_forest.IsServed(parent))
        {
            return;
        }

        if (uplink < 0 && !_isTidying)
        {
            _forest.Attach(terminal, link);
            if (!Accepts(before, temperature))
            {
                _forest.Drop(terminal);
            }
        }
        else if (link == uplink && !_isTidying && _forest.IsLeaf(terminal)
            && (terms.MayUnserve || area.Uplinks[terminal] < 0))
        {
            _forest.Drop(terminal);
            if (!Accepts(before, temperature))
            {
                _forest.Attach(terminal, link);
            }
        }
        else if (uplink >= 0 && link != uplink && SomeAncestor(terminal) is var top && !_forest.IsUnder(parent, top))
        {
            var cut = _forest.UplinkOf(top);
            _forest.Rehang(top, terminal, link);
            if (!Accepts(before, temperature))
            {
                _forest.Rehang(terminal, top, cut);
            }
        }
    }

    /// <summary>The terminal itself, or one that is not far above it.</summary>
    private int SomeAncestor(int terminal)
    {
        for (var odds = 0.5; _forest.ParentOf(terminal) != area.Root && random.NextDouble() < odds; odds = 0.7)
        {
            terminal = _forest.ParentOf(terminal);
        }

        return terminal;
    }

    private bool Accepts(double before, double temperature)
    {
        if (Score - before is > 0 and var loss && loss > -temperature * Math.Log(1 - random.NextDouble()))
        {
            return false;
        }

        if (_forest.Overload == 0 && _forest.Moves <= terms.Most
            && (_forest.Served > _best.Served || (_forest.Served == _best.Served && Upheaval < _best.Upheaval - 1e-9)))
        {
            _best = (_forest.Served, Upheaval);
            _forest.WriteUplinks(_bestUplinks);
        }

        return true;
    }
}
