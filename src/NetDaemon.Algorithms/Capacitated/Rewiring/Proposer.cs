using System.Runtime.CompilerServices;

namespace NetDaemon.Algorithms.Capacitated.Rewiring;

/// <summary>
/// Draws the steps of a search. Each starts from a link that is not in use, and most keep every node's number of
/// children, so that they work on strings as well as on trees.
/// </summary>
internal sealed class Proposer(Patch patch, Wiring wiring, int seed)
{
    private const int MostLinksOfMovedNode = 4;

    private readonly Candidates _candidates = patch.Links;
    private readonly Candidate[] _links = patch.Links.All;
    private readonly (int From, int Link)[] _draws = patch.Links.Draws;
    private readonly Place[] _places = wiring.Places;
    private readonly bool[] _inUse = wiring.InUse;
    private readonly int _count = patch.Count;
    private ulong _state = (ulong)seed;

    /// <summary>
    /// A number from 0 to one below a limit. The library's seeded generator would take most of a step.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Next(int limit)
    {
        _state = (_state * 6364136223846793005) + 1442695040888963407;
        return (int)(((_state >> 32) * (ulong)limit) >> 32);
    }

    /// <summary>False where the draw came to nothing. An added link may yet be missing, or in use.</summary>
    public bool TryDraw(ref Exchange exchange)
    {
        var (node, link) = _draws[Next(_draws.Length)];
        if (_inUse[link])
        {
            return false;
        }

        var (target, kind) = (_links[link].Other(node), Next(16));
        (exchange.Count, exchange.Depth, exchange.From) = (0, 0, _places[node].Gate);
        exchange.To = target < _count ? _places[target].Gate : target;
        if (target >= _count)
        {
            return kind < 12 ? Rehang(ref exchange, node, link, target) >= 0 : Move(ref exchange, node, link, target);
        }

        return _places[exchange.To].Parent == patch.Nowhere ? Swap(ref exchange, node, target) : kind switch
        {
            < 4 => Rehang(ref exchange, node, link, target) >= 0,
            < 7 => TradeTails(ref exchange, node, link, target),
            < 10 => TradeSubtrees(ref exchange, node, link, target),
            < 13 => Move(ref exchange, node, link, target),
            _ => Swap(ref exchange, node, kind < 15 ? SomeNeighbour(target) : target),
        };
    }

    /// <summary>Hangs a subtree from the target by one of its nodes. It gives the subtree's top, or -1.</summary>
    private int Rehang(ref Exchange exchange, int node, int link, int target)
    {
        var top = SomeAncestor(node);
        if (exchange.From == exchange.To && wiring.IsUnder(target, top))
        {
            return -1;
        }

        exchange.Replace(_places[top].Uplink, link);
        (exchange.Cargo, exchange.Depth) = (_places[top].Cargo, DepthUnder(target, node));
        return top;
    }

    /// <summary>
    /// A node and a child of the target trade parents. Along one way to a root, the part between is turned.
    /// </summary>
    private bool TradeTails(ref Exchange exchange, int node, int link, int target)
    {
        ref readonly var place = ref _places[node];
        if (exchange.From == exchange.To && (wiring.IsUnder(target, node) || wiring.IsUnder(node, target)))
        {
            exchange.Replace(place.Uplink, link);
            exchange.Replace(_places[target].Uplink, _candidates.Between(place.Parent, _places[target].Parent));
            return true;
        }

        var child = SomeNeighbour(target);
        if (child == _places[target].Parent)
        {
            return false;
        }

        exchange.Replace(place.Uplink, link);
        exchange.Depth = Math.Max(DepthUnder(target, node), DepthUnder(place.Parent, child));
        TakeBack(ref exchange, node, child, _candidates.Between(child, place.Parent));
        return true;
    }

    /// <summary>One subtree goes to the target's cluster, and another comes from there.</summary>
    private bool TradeSubtrees(ref Exchange exchange, int node, int link, int target)
    {
        if (exchange.From == exchange.To)
        {
            return false;
        }

        var top = Rehang(ref exchange, node, link, target);
        var (parent, entry) = (_places[top].Parent, target);
        do
        {
            entry = SomeNeighbour(entry);
        }
        while (entry < _count && Next(3) != 0);

        if (parent < _count && Next(2) == 0 && SomeNeighbour(parent) is var beside && beside < _count && beside != top)
        {
            parent = beside;
        }

        if (entry >= _count || _candidates.Between(entry, parent) is not (>= 0 and var back))
        {
            return false;
        }

        var otherTop = SomeAncestor(entry);
        exchange.Depth = Math.Max(exchange.Depth, DepthUnder(parent, entry));
        TakeBack(ref exchange, top, otherTop, back);
        return !wiring.IsUnder(target, otherTop);
    }

    private void TakeBack(ref Exchange exchange, int given, int taken, int link)
    {
        exchange.Replace(_places[taken].Uplink, link);
        exchange.Cargo = _places[given].Cargo - _places[taken].Cargo;
    }

    /// <summary>
    /// A node goes alone, to hang from the target or into one of its links. Its neighbours close the gap.
    /// </summary>
    private bool Move(ref Exchange exchange, int node, int link, int target)
    {
        var own = wiring.LinksAt(node);
        var heirLink = own[Next(own.Length)];
        var heir = _links[heirLink].Other(node);
        if (own.Length > MostLinksOfMovedNode || (heir >= _count && own.Length > 2))
        {
            return false;
        }

        exchange.Replace(heirLink, link);
        foreach (var other in own)
        {
            if (other != heirLink)
            {
                exchange.Replace(other, _candidates.Between(_links[other].Other(node), heir));
            }
        }

        var depth = target < _count ? _places[target].Depth + 1 : 0;
        if (target < _count && wiring.LinksAt(target) is var links && Next(links.Length + 1) is var index
            && index < links.Length)
        {
            var beyond = _links[links[index]].Other(target);
            exchange.Replace(links[index], _candidates.Between(node, beyond));
            depth += beyond == _places[target].Parent ? _places[target].Height : _places[beyond].Height + 1;
        }

        (exchange.Cargo, exchange.Depth) = (wiring.Cargoes[node], exchange.From == exchange.To ? 0 : depth);
        return true;
    }

    /// <summary>Two nodes trade places.</summary>
    private bool Swap(ref Exchange exchange, int node, int other)
    {
        if (other >= _count || other == node
            || Math.Max(wiring.Degrees[node], wiring.Degrees[other]) > MostLinksOfMovedNode)
        {
            return false;
        }

        exchange.Cargo = wiring.Cargoes[node] - wiring.Cargoes[other];
        return HandOver(ref exchange, node, other) && HandOver(ref exchange, other, node);
    }

    private bool HandOver(ref Exchange exchange, int from, int to)
    {
        foreach (var link in wiring.LinksAt(from))
        {
            if (_links[link].Other(from) is var end && end != to)
            {
                var added = _candidates.Between(to, end);
                if (added < 0)
                {
                    return false;
                }

                exchange.Replace(link, added);
            }
        }

        return true;
    }

    /// <summary>How deep a terminal's subtree would reach under a new parent.</summary>
    private int DepthUnder(int parent, int terminal) =>
        parent < _count ? _places[parent].Depth + 1 + _places[terminal].Height : 0;

    private int SomeNeighbour(int terminal)
    {
        var links = wiring.LinksAt(terminal);
        return _links[links[Next(links.Length)]].Other(terminal);
    }

    /// <summary>The terminal itself, its gate, or one that is not far above it.</summary>
    private int SomeAncestor(int terminal)
    {
        var draw = Next(16);
        if (draw < 9)
        {
            return draw < 7 ? terminal : _places[terminal].Gate;
        }

        for (var steps = draw < 12 ? 1 : 1 + Next(_places[terminal].Depth);
            steps > 0 && _places[terminal].Parent < _count;
            steps--)
        {
            terminal = _places[terminal].Parent;
        }

        return terminal;
    }
}
