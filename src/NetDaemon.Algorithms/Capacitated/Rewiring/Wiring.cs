namespace NetDaemon.Algorithms.Capacitated.Rewiring;

/// <summary>A way in which a <see cref="Wiring"/> may break the rules for a while.</summary>
internal enum Breach
{
    ClusterLoad,
    RootLoad,
    Children,
    Gates,
    Crossings,
    Hops,
    LinkLoad,
    Moves,
}

/// <summary>Where a terminal hangs in a <see cref="Wiring"/>.</summary>
/// <param name="Cargo">That of its whole subtree.</param>
internal record struct Place(int Parent, int Uplink, int Gate, int Depth, Cargo Cargo)
{
    /// <summary>The hops from it down to its deepest node; 0 in a patch without inner rules.</summary>
    public int Height { get; set; }
}

/// <summary>
/// A forest over a patch, which may break its rules, and by how much it does. It is a set of links, and a cluster that
/// changes is walked again from its gate.
/// </summary>
internal sealed class Wiring
{
    public const int Breaches = (int)Breach.Moves + 1;

    private readonly Patch _patch;
    private readonly Candidate[] _links;
    private readonly int _mostMoves;
    private readonly int[][] _linksAt;
    private readonly int[] _walk;

    public Wiring(Patch patch, int mostMoves)
    {
        (_patch, _links, _mostMoves, _walk) = (patch, patch.Links.All, mostMoves, new int[patch.Count]);
        Places = new Place[patch.Count];
        (Degrees, RootLoads) = (new int[patch.Nowhere + 1], new long[patch.Nowhere + 1]);
        (InUse, Crossed) = (new bool[_links.Length], new int[_links.Length]);
        Cargoes = [.. patch.Demands.Zip(patch.Weights, (demand, weight) => new Cargo(demand, weight, Toll: 0))];
        Inner = new (long, long, int)[patch.Count];
        _linksAt = [.. Enumerable.Range(0, patch.Count).Select(_ => new int[4])];
        int[] first = [.. patch.FirstLinks()];
        foreach (var link in first)
        {
            Use(link, 1);
            Draw(link, 1);
        }

        Array.ForEach(first, WalkIfGate);
    }

    public Place[] Places { get; }

    /// <summary>Each terminal's own.</summary>
    public Cargo[] Cargoes { get; }

    /// <summary>By vertex, how many of its links are in use.</summary>
    public int[] Degrees { get; }

    public long[] RootLoads { get; }

    public bool[] InUse { get; }

    /// <summary>By link, how many links in use cross it.</summary>
    public int[] Crossed { get; }

    /// <summary>By gate, what only a walk of its cluster shows.</summary>
    public (long Hops, long LinkLoad, int Moves)[] Inner { get; }

    /// <summary>By <see cref="Breach"/>.</summary>
    public long[] Amounts { get; } = new long[Breaches];

    public double Cost { get; private set; }

    public int Moves { get; private set; }

    /// <summary>The weight of the terminals that wait.</summary>
    public long Waiting { get; private set; }

    public bool IsValid => !Amounts.AsSpan().ContainsAnyExcept(0);

    /// <summary>A terminal's links in use.</summary>
    public ReadOnlySpan<int> LinksAt(int terminal) => _linksAt[terminal].AsSpan(0, Degrees[terminal]);

    /// <summary>Whether a vertex is the top, or hangs somewhere below it.</summary>
    public bool IsUnder(int vertex, int top)
    {
        if (vertex >= Places.Length || Places[vertex].Gate != Places[top].Gate)
        {
            return false;
        }

        for (var above = Places[vertex].Depth - Places[top].Depth; above > 0; above--)
        {
            vertex = Places[vertex].Parent;
        }

        return vertex == top;
    }

    /// <summary>Follows a change of the terminals' tolls.</summary>
    public void SumCargoes()
    {
        for (var terminal = 0; terminal < Places.Length; terminal++)
        {
            if (Places[terminal].Gate == terminal)
            {
                Count(terminal, -1);
                WalkIfGate(Places[terminal].Uplink);
            }
        }
    }

    /// <summary>Makes an exchange, but for its crossings, which are left to <see cref="Confirm"/>.</summary>
    public void Apply(in Exchange exchange) =>
        Swap(exchange.Removed[..exchange.Count], exchange.Added[..exchange.Count]);

    public void Undo(in Exchange exchange) =>
        Swap(exchange.Added[..exchange.Count], exchange.Removed[..exchange.Count]);

    public void Confirm(in Exchange exchange)
    {
        for (var index = 0; index < exchange.Count; index++)
        {
            Draw(exchange.Removed[index], -1);
            Draw(exchange.Added[index], 1);
        }
    }

    private void Swap(ReadOnlySpan<int> removed, ReadOnlySpan<int> added)
    {
        // An exchange touches two clusters at most.
        var (one, other) = (Places[_links[removed[0]].A].Gate, -1);
        for (var index = 0; index < removed.Length; index++)
        {
            var (a, b) = (_links[added[index]].A, _links[added[index]].B);
            other = Places[a].Gate != one ? Places[a].Gate : other;
            other = b < Places.Length && Places[b].Gate != one ? Places[b].Gate : other;
            other = Places[_links[removed[index]].A].Gate is var gate && gate != one ? gate : other;
        }

        var (oneLink, otherLink) = (Places[one].Uplink, other < 0 ? -1 : Places[other].Uplink);
        Count(one, -1);
        if (other >= 0)
        {
            Count(other, -1);
        }

        foreach (var link in removed)
        {
            Use(link, -1);
        }

        foreach (var link in added)
        {
            Use(link, 1);
        }

        WalkIfGate(oneLink);
        WalkIfGate(otherLink);
        foreach (var link in added)
        {
            WalkIfGate(link);
        }
    }

    private void Use(int link, int sign)
    {
        InUse[link] = sign > 0;
        Cost += sign * _links[link].Cost;
        UseAt(_links[link].A, link, sign);
        UseAt(_links[link].B, link, sign);
    }

    private void UseAt(int vertex, int link, int sign)
    {
        var (degree, isTerminal) = (Degrees[vertex], vertex < Places.Length);
        Degrees[vertex] += sign;
        if (Math.Max(degree, degree + sign) > _patch.MostLinks[vertex])
        {
            Amounts[(int)(isTerminal ? Breach.Children : Breach.Gates)] += sign;
        }

        if (isTerminal && sign > 0)
        {
            Arrays.Grow(ref _linksAt[vertex], degree + 1);
            _linksAt[vertex][degree] = link;
        }
        else if (isTerminal)
        {
            var links = _linksAt[vertex];
            links[links.AsSpan(0, degree).IndexOf(link)] = links[degree - 1];
        }
    }

    private void Draw(int link, int sign)
    {
        if (_patch.Crossings is { } table)
        {
            var crossed = Crossed;
            Amounts[(int)Breach.Crossings] += sign * crossed[link];
            foreach (var other in table.CrossedBy[link])
            {
                crossed[other] += sign;
            }
        }
    }

    private void WalkIfGate(int gateLink)
    {
        if (gateLink < 0 || !InUse[gateLink] || _links[gateLink].B < Places.Length)
        {
            return;
        }

        var (places, walk, gate, count) = (Places, _walk, _links[gateLink].A, 1);
        (walk[0], places[gate]) =
            (gate, new Place(_links[gateLink].B, gateLink, gate, 1, Cargoes[gate]));
        for (var index = 0; index < count; index++)
        {
            var terminal = walk[index];
            var (uplink, depth) = (places[terminal].Uplink, places[terminal].Depth + 1);
            foreach (var link in LinksAt(terminal))
            {
                if (link != uplink)
                {
                    var child = walk[count++] = _links[link].Other(terminal);
                    places[child] = new Place(terminal, link, gate, depth, Cargoes[child]);
                }
            }
        }

        for (var index = count - 1; index > 0; index--)
        {
            ref readonly var place = ref places[walk[index]];
            places[place.Parent].Cargo += place.Cargo;
        }

        if (_patch.HasInnerRules)
        {
            Inner[gate] = InnerOf(walk.AsSpan(0, count), waits: places[gate].Parent == _patch.Nowhere);
        }

        Count(gate, 1);
    }

    private (long Hops, long LinkLoad, int Moves) InnerOf(ReadOnlySpan<int> cluster, bool waits)
    {
        var (hops, linkLoad, moves) = (0L, 0L, 0);
        var (mostHops, limits) = waits ? (int.MaxValue, null) : (_patch.MostHops, _patch.LinkLimits);
        for (var index = cluster.Length - 1; index >= 0; index--)
        {
            ref var place = ref Places[cluster[index]];
            ref readonly var terminal = ref _patch.Terminals[cluster[index]];
            place.Height = Math.Max(place.Height, terminal.HopsOutside);
            if (index > 0)
            {
                Places[place.Parent].Height = Math.Max(Places[place.Parent].Height, place.Height + 1);
            }

            hops += Math.Max(place.Depth + terminal.HopsOutside - mostHops, 0);
            linkLoad += limits is null ? 0 : Math.Max(place.Cargo.Load - limits[place.Uplink], 0);
            moves += terminal.Home >= 0 && terminal.Home != _patch.Nodes[place.Parent] ? 1 : 0;
        }

        return (hops, linkLoad, moves);
    }

    /// <summary>Adds a cluster to the totals, or takes it out of them.</summary>
    private void Count(int gate, int sign)
    {
        var (root, load, amounts) = (Places[gate].Parent, Places[gate].Cargo.Load, Amounts);
        if (root == _patch.Nowhere)
        {
            Waiting += sign * Places[gate].Cargo.Weight;
        }
        else
        {
            var over = RootLoads[root] - _patch.MostLoads[root];
            amounts[(int)Breach.ClusterLoad] += sign * Math.Max(load - _patch.Capacity, 0);
            amounts[(int)Breach.RootLoad] += Math.Max(over + (sign * load), 0) - Math.Max(over, 0);
        }

        RootLoads[root] += sign * load;
        Moves += sign * Inner[gate].Moves;
        amounts[(int)Breach.Hops] += sign * Inner[gate].Hops;
        amounts[(int)Breach.LinkLoad] += sign * Inner[gate].LinkLoad;
        amounts[(int)Breach.Moves] = Math.Max(Moves - _mostMoves, 0);
    }
}
