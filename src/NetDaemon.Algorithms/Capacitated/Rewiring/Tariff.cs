namespace NetDaemon.Algorithms.Capacitated.Rewiring;

/// <summary>
/// What a <see cref="Wiring"/> pays for each <see cref="Breach"/>. A price rises while its rule is mostly broken and
/// falls while it is mostly kept, so that the search stays at the edge of what is allowed, where the best trees are.
/// An overloaded cluster pays the tolls of its own terminals. They rise where the overload sits, and so drive it on
/// towards spare capacity, which one price for all would not.
/// </summary>
internal sealed class Tariff
{
    private const double KeptShare = 0.3;
    private const double PriceFactor = 1.02;
    private const double TollFactor = 1.035;

    private readonly Patch _patch;
    private readonly Wiring _wiring;
    private readonly double[] _units = Arrays.Filled(Wiring.Breaches, 1.0);
    private readonly double[] _prices = new double[Wiring.Breaches];
    private readonly int[] _kept = new int[Wiring.Breaches];
    private readonly Candidate[] _links;
    private readonly double _movePrice;
    private int _samples;

    public Tariff(Patch patch, Wiring wiring, double movePrice)
    {
        (_patch, _wiring, _links, _movePrice) = (patch, wiring, patch.Links.All, movePrice);
        _units[(int)Breach.ClusterLoad] = _units[(int)Breach.RootLoad] = _units[(int)Breach.LinkLoad] =
            Math.Max(patch.Demands.Average(demand => (double)demand), 1);
        WaitingPrice = (2 * _links.Max(link => link.Cost)) + (8 * (patch.TypicalLink + movePrice));
    }

    /// <summary>More than it takes to serve a node that has a place.</summary>
    public double WaitingPrice { get; }

    /// <summary>The cost, and what the moves have to save.</summary>
    public double Score => _wiring.Cost + (_wiring.Moves * _movePrice);

    /// <summary>What is paid for that which only a walk of the clusters shows.</summary>
    public double Inner =>
        Paid(Breach.Hops) + Paid(Breach.LinkLoad) + Paid(Breach.Moves) + (_wiring.Moves * _movePrice);

    /// <param name="price">For one crossing, one child or hop too many, or an overload of one node's demand.</param>
    public void Open(double price)
    {
        for (var breach = 0; breach < _prices.Length; breach++)
        {
            _prices[breach] = price / _units[breach];
        }

        // Overload saves gates, so it has to cost more where gates are long.
        var gates = Array.ConvertAll(_wiring.Places, place => _links[_wiring.Places[place.Gate].Uplink].Cost);
        foreach (var link in _links.Where(link => link.B >= _patch.Count && link.B != _patch.Nowhere))
        {
            gates[link.A] = gates[link.A] > 0 ? Math.Min(gates[link.A], link.Cost) : link.Cost;
        }

        for (var terminal = 0; terminal < _patch.Count; terminal++)
        {
            var forUnit = (_prices[(int)Breach.ClusterLoad] / 2) + (gates[terminal] / Math.Max(_patch.Capacity, 1));
            _wiring.Cargoes[terminal] = _wiring.Cargoes[terminal] with { Toll = _patch.Demands[terminal] * forUnit };
        }

        _wiring.SumCargoes();
    }

    public void Sample()
    {
        _samples++;
        for (var breach = 0; breach < _kept.Length; breach++)
        {
            _kept[breach] += _wiring.Amounts[breach] == 0 ? 1 : 0;
        }
    }

    /// <summary>Moves the prices and the tolls, after some rounds of a search.</summary>
    /// <param name="done">The share of the search that is over.</param>
    public void Adapt(int rounds, double done, double least)
    {
        var (factor, most) = (Math.Pow(PriceFactor, rounds), 1000 * WaitingPrice);
        for (var breach = 0; breach < _prices.Length; breach++)
        {
            var price = _kept[breach] < KeptShare * _samples ? _prices[breach] * factor : _prices[breach] / factor;
            (_prices[breach], _kept[breach]) = (Math.Clamp(price, least / _units[breach], most / _units[breach]), 0);
        }

        // The tolls are steady where this many clusters are overloaded.
        var overloaded = 1 - (done / 2);
        var clusters = Math.Max(_wiring.Degrees[_patch.Count.._patch.Nowhere].Sum(), 4);
        var rise = Math.Pow(TollFactor, rounds);
        var fall = Math.Pow(rise, -overloaded / (clusters - overloaded));
        for (var terminal = 0; terminal < _patch.Count; terminal++)
        {
            ref var own = ref _wiring.Cargoes[terminal];
            var isOver = _wiring.Places[_wiring.Places[terminal].Gate].Cargo.Load > _patch.Capacity;
            var share = own.Load / _units[(int)Breach.ClusterLoad];
            own = own with { Toll = Math.Clamp(own.Toll * (isOver ? rise : fall), least * share, most * share) };
        }

        _samples = 0;
        _wiring.SumCargoes();
    }

    /// <summary>
    /// What an exchange adds to the cost and to all prices but the <see cref="Inner"/> ones, in constant time. It is
    /// infinite where the exchange cannot be made, or is sure to add more than some amount in all.
    /// </summary>
    public double Quote(in Exchange exchange, double most)
    {
        var (added, inUse, links) = (0.0, _wiring.InUse, _links);
        for (var index = 0; index < exchange.Count; index++)
        {
            var link = exchange.Added[index];
            ref readonly var removed = ref links[exchange.Removed[index]];
            if (link < 0 || inUse[link] || removed.IsPinned)
            {
                return double.PositiveInfinity;
            }

            added += links[link].Cost - removed.Cost;
        }

        most += InnerOf(exchange.From) + (exchange.To < _patch.Count ? InnerOf(exchange.To) : 0);
        most -= Math.Max(exchange.Depth - _patch.MostHops, 0) * _prices[(int)Breach.Hops];
        added += exchange.From == exchange.To ? 0 : ForLoads(exchange);
        var forCrossings = Paid(Breach.Crossings);
        if (added - Paid(Breach.Children) - Paid(Breach.Gates) - forCrossings > most
            || (added += ForDegrees(exchange)) - forCrossings > most)
        {
            return double.PositiveInfinity;
        }

        added += _patch.Crossings is { } table ? _prices[(int)Breach.Crossings] * MoreCrossings(exchange, table) : 0;
        return added > most ? double.PositiveInfinity : added;
    }

    private static long MoreOver(long over, long more) => Math.Max(over + more, 0) - Math.Max(over, 0);

    private double Paid(Breach breach) => _prices[(int)breach] * _wiring.Amounts[(int)breach];

    /// <summary>What an exchange might save of a cluster's <see cref="Inner"/> prices.</summary>
    private double InnerOf(int gate)
    {
        var (hops, linkLoad, moves) = _wiring.Inner[gate];
        return (hops, linkLoad, moves) == default ? 0
            : (hops * _prices[(int)Breach.Hops]) + (linkLoad * _prices[(int)Breach.LinkLoad])
                + (Math.Min(moves, Exchange.MostLinks) * _movePrice) + Paid(Breach.Moves);
    }

    private double ForOverload(Cargo cluster) =>
        cluster.Load <= _patch.Capacity ? 0 : cluster.Toll * (cluster.Load - _patch.Capacity) / cluster.Load;

    private double ForLoads(in Exchange exchange)
    {
        var (places, load, isNew) = (_wiring.Places, exchange.Cargo.Load, exchange.To >= _patch.Count);
        var (from, to) = (places[exchange.From].Parent, isNew ? exchange.To : places[exchange.To].Parent);
        var (fromWaits, toWaits) = (from == _patch.Nowhere, to == _patch.Nowhere);
        var (giver, taker) = (places[exchange.From].Cargo, isNew ? default : places[exchange.To].Cargo);
        var added = (fromWaits ? 0 : ForOverload(giver - exchange.Cargo) - ForOverload(giver))
            + (toWaits ? 0 : ForOverload(taker + exchange.Cargo) - ForOverload(taker));
        if (from != to)
        {
            var atRoots = MoreOver(_wiring.RootLoads[from] - _patch.MostLoads[from], -load)
                + MoreOver(_wiring.RootLoads[to] - _patch.MostLoads[to], load);
            added += (atRoots * _prices[(int)Breach.RootLoad])
                + ((toWaits ? exchange.Cargo.Weight : fromWaits ? -exchange.Cargo.Weight : 0) * WaitingPrice);
        }

        return added;
    }

    private double ForDegrees(in Exchange exchange)
    {
        var (degrees, most, added) = (_wiring.Degrees, _patch.MostLinks, 0.0);
        var forChild = _prices[(int)Breach.Children];
        for (var index = 0; index < exchange.Count; index++)
        {
            ref readonly var gone = ref _links[exchange.Removed[index]];
            ref readonly var come = ref _links[exchange.Added[index]];
            added -= degrees[gone.A]-- > most[gone.A] ? forChild : 0;
            added -= degrees[gone.B]-- > most[gone.B] ? At(gone.B) : 0;
            added += ++degrees[come.A] > most[come.A] ? forChild : 0;
            added += ++degrees[come.B] > most[come.B] ? At(come.B) : 0;
        }

        for (var index = 0; index < exchange.Count; index++)
        {
            ref readonly var gone = ref _links[exchange.Removed[index]];
            ref readonly var come = ref _links[exchange.Added[index]];
            degrees[gone.A]++;
            degrees[gone.B]++;
            degrees[come.A]--;
            degrees[come.B]--;
        }

        return added;

        double At(int vertex) => _prices[(int)(vertex < _patch.Count ? Breach.Children : Breach.Gates)];
    }

    private int MoreCrossings(in Exchange exchange, CrossingTable table)
    {
        var more = 0;
        for (var index = 0; index < exchange.Count; index++)
        {
            var (removed, added) = (exchange.Removed[index], exchange.Added[index]);
            more += _wiring.Crossed[added] - _wiring.Crossed[removed] - table.Between(added, removed);
            for (var other = 0; other < index; other++)
            {
                more += table.Between(added, exchange.Added[other]) + table.Between(removed, exchange.Removed[other])
                    - table.Between(added, exchange.Removed[other]) - table.Between(removed, exchange.Added[other]);
            }
        }

        return more;
    }
}
