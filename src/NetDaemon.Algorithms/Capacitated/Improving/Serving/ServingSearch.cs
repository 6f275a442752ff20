using NetDaemon.Algorithms.Capacitated.State;

namespace NetDaemon.Algorithms.Capacitated.Improving.Serving;

/// <summary>
/// Serves as many nodes as it can on sparse links, where even that is NP-hard. It anneals a forest by exchanging one
/// link at a time, and lets links be overloaded at a price. So a waiting node is attached first, and the overload then
/// travels from cluster to cluster until it meets spare capacity. A node that is served stays so. A second pass takes
/// back the moves that were not needed. A heuristic; seeded, and counted in steps.
/// </summary>
internal sealed class ServingSearch(ServingArea area, int mostMoves, Random random)
{
    /// <summary>Steps for each terminal.</summary>
    public const int LeastEffort = 100;
    public const int MostEffort = 6400;

    private const int StepsInRound = 256;

    // Temperatures and prices are in units of a served node.
    private const double Hot = 0.4;
    private const double Cold = 0.12;
    private const double DearestMove = 0.2;
    private const double DearestOverload = 3;
    private const double PriceAgility = 20;

    private readonly int[] _bestUplinks = [.. area.Uplinks];
    private readonly double _meanDemand = Math.Max(area.Demands.Average(), 1);
    private readonly double _meanCost = Math.Max(area.Links.Average(link => link.Hop.Cost), 1e-9);
    private LoadedForest _forest = new(area, area.Uplinks);
    private (int Served, double Upheaval) _best;

    private double _overloadPrice;
    private double _upheavalPrice;
    private bool _isTidying;

    /// <summary>The moves, and a little of the cost to choose among equals.</summary>
    private double Upheaval => _forest.Moves + (0.1 * _forest.Cost / _meanCost);

    private double Score => (_forest.Overload * _overloadPrice / _meanDemand) - _forest.Served
        + (_upheavalPrice * Upheaval) + (0.5 * Math.Max(_forest.Moves - mostMoves, 0));

    /// <summary>Gives each served node's uplink; null where it serves no more than the tree does.</summary>
    public List<(int Node, Hop Uplink)>? Run(int effort, Func<bool> isOver)
    {
        var (served, steps) = (_forest.Served, (long)effort * area.Count);
        _best = (served, double.NegativeInfinity);
        _upheavalPrice = DearestMove * random.NextDouble() * LeastEffort / effort;
        Anneal(steps, Hot, Cold, isOver);
        if (_best.Served == served)
        {
            return null;
        }

        (_forest, _upheavalPrice, _isTidying) = (new LoadedForest(area, _bestUplinks), 0.5, true);
        Anneal(Math.Min(steps, 400L * area.Count), 0.2, 0.03, isOver);
        return [.. _bestUplinks.Index().Where(uplink => uplink.Item >= 0)
            .Select(uplink => (area.Nodes[uplink.Index], area.HopOf(uplink.Index, uplink.Item)))];
    }

    private void Anneal(long steps, double firstTemperature, double lastTemperature, Func<bool> isOver)
    {
        _overloadPrice = 1;
        for (var done = 0L; done < steps && (_isTidying || _best.Served < area.Count); done += StepsInRound)
        {
            if (done % (64 * StepsInRound) == 0 && isOver())
            {
                return;
            }

            var temperature = firstTemperature * Math.Pow(lastTemperature / firstTemperature, (double)done / steps);
            var wasFeasible = false;
            for (var step = 0; step < StepsInRound; step++)
            {
                Step(temperature);
                wasFeasible |= _forest.Overload == 0;
            }

            // The price keeps the search on both sides of the limits.
            var factor = 1 + Math.Min(PriceAgility * StepsInRound / steps, 0.2);
            _overloadPrice =
                Math.Clamp(wasFeasible ? _overloadPrice / factor : _overloadPrice * factor, 0.3, DearestOverload);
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
        else if (link == uplink && !_isTidying && area.Uplinks[terminal] < 0 && _forest.IsLeaf(terminal))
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

        if (_forest.Overload == 0 && _forest.Moves <= mostMoves
            && (_forest.Served > _best.Served || (_forest.Served == _best.Served && Upheaval < _best.Upheaval - 1e-9)))
        {
            _best = (_forest.Served, Upheaval);
            _forest.WriteUplinks(_bestUplinks);
        }

        return true;
    }
}
