using NetDaemon.Algorithms.Capacitated.State;

namespace NetDaemon.Algorithms.Capacitated.Rewiring;

/// <summary>A link from a terminal of a <see cref="Patch"/> to a later vertex.</summary>
/// <param name="Declared">As in a <see cref="Hop"/>.</param>
internal readonly record struct Candidate(int A, int B, double Cost, int Declared, bool IsPinned)
{
    public int Other(int end) => A + B - end;
}

/// <summary>
/// The links that a search of a <see cref="Patch"/> may use: the pins, those in use, and each terminal's cheapest to
/// other terminals and to roots. On a mesh it adds those of the Gabriel graph, which bridge the gaps between crowds.
/// </summary>
internal sealed class Candidates
{
    private const int Neighbours = 14;
    private const int NeighboursInFlatTree = 24;
    private const int Hubs = 6;
    private const int Roots = 3;

    private readonly Patch _patch;
    private readonly INetworkView _network;
    private readonly Limits _limits;
    private readonly Func<int, int, bool>? _isBlocked;
    private readonly Dictionary<int, int> _vertexOf = [];
    private readonly Dictionary<int, int> _declared = [];
    private readonly List<Candidate> _links = [];
    private readonly List<(int From, int Link)> _draws = [];
    private readonly bool[] _isHub;
    private readonly int[] _between;
    private readonly int _width;

    public Candidates(Patch patch, INetworkView network, Limits limits, Func<int, int, bool>? isBlocked)
    {
        (_patch, _network, _limits, _isBlocked, _width) = (patch, network, limits, isBlocked, patch.Nowhere + 1);
        (_between, _isHub) = (Arrays.Filled(patch.Count * _width, -1), new bool[_width]);
        for (var vertex = 0; vertex < patch.Nowhere; vertex++)
        {
            _vertexOf.Add(patch.Nodes[vertex], vertex);
        }

        Uplinks = [.. patch.Terminals.Select(AddUplink)];
        var (hops, options) = (new List<Hop>(), new List<Hop>());
        for (var from = 0; from < patch.Count; from++)
        {
            ListOptions(from, hops, options);
            Choose(from, options);
            if (patch.Terminals[from].MayWait)
            {
                _draws.Add((from, Add(from, new Hop(patch.Nowhere, Hop.Implicit, 0))));
            }
        }

        (All, Draws) = ([.. _links], [.. _draws]);
        Pinned = [.. Enumerable.Range(0, All.Length).Where(link => All[link].IsPinned)];
    }

    public Candidate[] All { get; }

    /// <summary>Each terminal's link to its parent, as the tree has it; -1 for one that waits.</summary>
    public int[] Uplinks { get; }

    public int[] Pinned { get; }

    /// <summary>What a search draws its next link from. A cheap link is in it several times.</summary>
    public (int From, int Link)[] Draws { get; }

    /// <summary>The cheapest link between two vertices; -1 for none.</summary>
    public int Between(int a, int b) =>
        a < _patch.Count ? _between[(a * _width) + b] : b < _patch.Count ? _between[(b * _width) + a] : -1;

    private int AddUplink(Terminal terminal, int from)
    {
        if (!terminal.Uplink.Exists)
        {
            return -1;
        }

        var to = _vertexOf[terminal.Uplink.To];
        _isHub[to] = _limits.MostHops < int.MaxValue;
        var link = Add(from, terminal.Uplink with { To = to });
        _draws.Add((from, link));
        return link;
    }

    /// <summary>Lists a terminal's hops to the patch's vertices, the cheapest first.</summary>
    private void ListOptions(int from, List<Hop> hops, List<Hop> options)
    {
        var node = _patch.Nodes[from];
        options.Clear();
        _network.GetHops(node, hops);
        hops.RemoveAll(hop => !_vertexOf.ContainsKey(hop.To));
        hops.Sort(_network.Compare);
        options.AddRange(hops.Select(hop => hop with { To = _vertexOf[hop.To] }));
        if (_network.IsMesh)
        {
            var (point, hasAll) = (_network.PointOf(node), !_network.MayLackImplicitLinks(node));
            for (var to = 0; to < _patch.Nowhere; to++)
            {
                if (to != from && (hasAll || _network.HasImplicitLink(node, _patch.Nodes[to])))
                {
                    var cost = _network.Metric.Distance(point, _network.PointOf(_patch.Nodes[to]));
                    options.Add(new Hop(to, Hop.Implicit, cost));
                }
            }

            options.Sort((one, other) => one.Cost != other.Cost ? one.Cost.CompareTo(other.Cost)
                : one.To != other.To || one.Link == other.Link ? one.To - other.To
                : _network.OrderOfLink(one.Link).CompareTo(_network.OrderOfLink(other.Link)));
        }
    }

    private void Choose(int from, List<Hop> options)
    {
        var most = _limits.MostHops < int.MaxValue || !_network.IsMesh ? NeighboursInFlatTree : Neighbours;
        var (node, near, hubs, roots) = (_patch.Nodes[from], new List<Hop>(), 0, 0);
        foreach (var hop in options)
        {
            var isRoot = hop.To >= _patch.Count;
            var isWanted = _limits.Pins.Joins(node, _patch.Nodes[hop.To])
                || (isRoot ? roots < (_network.IsMesh ? Roots : Neighbours)
                    : near.Count < most || (_isHub[hop.To] && hubs < Hubs) || Bridges(hop, near));
            if (!isWanted || hop.Cost > _limits.MostLinkCost)
            {
                continue;
            }

            if (Between(from, hop.To) >= 0 || _isBlocked?.Invoke(node, _patch.Nodes[hop.To]) != true)
            {
                var link = Add(from, hop);
                for (var times = isRoot ? (roots == 0 ? 2 : 1) : Math.Max(3 - (near.Count / 4), 1); times > 0; times--)
                {
                    _draws.Add((from, link));
                }

                roots += isRoot ? 1 : 0;
            }

            if (!isRoot)
            {
                near.Add(hop);
                hubs += _isHub[hop.To] ? 1 : 0;
            }
        }
    }

    /// <summary>Whether no nearer neighbour lies in the circle that has a hop as its diameter.</summary>
    private bool Bridges(Hop hop, List<Hop> near)
    {
        if (!_network.IsMesh)
        {
            return false;
        }

        var far = _network.PointOf(_patch.Nodes[hop.To]);
        foreach (var other in near)
        {
            var rest = _network.Metric.Distance(_network.PointOf(_patch.Nodes[other.To]), far);
            if ((other.Cost * other.Cost) + (rest * rest) <= hop.Cost * hop.Cost)
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>The number of a link, which it adds if it is new.</summary>
    private int Add(int from, Hop hop)
    {
        var (a, b) = (Math.Min(from, hop.To), Math.Max(from, hop.To));
        var cheapest = Between(a, b);
        var known = hop.Link == Hop.Implicit ? cheapest : _declared.GetValueOrDefault(hop.Link, -1);
        if (known >= 0)
        {
            return known;
        }

        _declared[hop.Link] = _links.Count;
        if (cheapest < 0 || hop.Cost < _links[cheapest].Cost)
        {
            _between[(a * _width) + b] = _links.Count;
            _between[b < _patch.Count ? (b * _width) + a : (a * _width) + b] = _links.Count;
        }

        var isPinned = cheapest < 0 && _limits.Pins.Joins(_patch.Nodes[a], _patch.Nodes[b]);
        _links.Add(new Candidate(a, b, hop.Cost, hop.Link, isPinned));
        return _links.Count - 1;
    }
}
