using NetDaemon.Engine.Model;
using NetDaemon.Engine.Trees;

namespace NetDaemon.Engine.Kinds.ShortestPath;

/// <summary>
/// Gives receivers the shortest ways with room that keep a tree's paths. Exact. Each search is an A* backwards from the
/// receiver, led by the distances that hold without reservations, so it leaves the shortest path only as far as full
/// links force it to. What one search learns leads the next. A tie goes to the way with the fewest new links.
/// </summary>
/// <param name="distanceOf">Of an attached node, along the tree.</param>
internal sealed class RoomyWays(
    TreePlacements placements,
    Func<int, double> distanceOf,
    ShortestStandard network,
    Room? room,
    CancellationToken cancellation)
{
    private readonly Topology _topology = network.Topology;
    private readonly Dictionary<int, Way> _ways = [];
    private readonly PriorityQueue<int, Estimate> _queue = new();
    private readonly List<int> _expanded = [];

    // Lower bounds on the distance from the source over free room, where they are better than the network's own.
    private readonly Dictionary<int, double> _learned = [];

    /// <summary>Attaches those that have a way with free room, and gives the others, nearest first.</summary>
    public List<int> AttachFreely(IEnumerable<int> receivers) =>
    [
        .. receivers.OrderBy(node => (network.Paths.LabelOf(node), _topology.Nodes[node].Order))
            .Where(node => !TryAttach(node, Room.Free)),
    ];

    /// <summary>Attaches a receiver by pre-empting the lowest priorities that will do, or else shuts it in.</summary>
    public void AttachByPreempting(int receiver, Enclosure enclosure)
    {
        if (!placements[receiver].IsAttached && LeastPrice(receiver, enclosure) is not Room.Full and var price)
        {
            _learned.Clear();
            if (!TryAttach(receiver, price))
            {
                // Only a way whose length overflows gets here.
                enclosure.Add([receiver]);
            }
        }
    }

    private bool TryAttach(int receiver, long mostPrice)
    {
        _ways.Clear();
        _queue.Clear();
        _expanded.Clear();
        Offer(receiver, new Way(0, 0, Link: -1));
        while (_queue.TryDequeue(out var node, out var estimate))
        {
            if (placements[node].IsAttached)
            {
                Learn(estimate.Length);
                Hang(node);
                return true;
            }

            if (_ways[node] is { IsFinal: false } way)
            {
                _ways[node] = way with { IsFinal = true };
                Expand(node, way, mostPrice);
            }
        }

        Learn(double.PositiveInfinity);
        return false;
    }

    private void Expand(int node, Way way, long mostPrice)
    {
        cancellation.ThrowIfCancellationRequested();
        _expanded.Add(node);
        var oldLink = placements.Before(node) is { HasParent: true } old ? old.Link : -1;
        foreach (var slot in _topology.LinksAt(node))
        {
            ref readonly var link = ref _topology.Links[slot];
            if (slot != way.Link && PriceOf(slot, link, node) <= mostPrice)
            {
                var length = way.Length + link.Weight(network.View.Weight);
                Offer(link.Other(node), new Way(length, way.NewLinks + (slot == oldLink ? 0 : 1), slot));
            }
        }
    }

    private void Offer(int node, Way way)
    {
        if (_ways.TryGetValue(node, out var known) && (known.IsFinal || !IsBetter(way, known)))
        {
            return;
        }

        var rest = placements[node].IsAttached ? distanceOf(node)
            : _learned.TryGetValue(node, out var learned) ? learned
            : network.Paths.LabelOf(node);
        if (way.Length + rest < double.PositiveInfinity)
        {
            _ways[node] = way;
            _queue.Enqueue(node, new Estimate(way.Length + rest, way.NewLinks, _topology.Nodes[node].Order));
        }
    }

    private bool IsBetter(Way way, Way than) =>
        way.Length != than.Length ? way.Length < than.Length
        : way.NewLinks != than.NewLinks ? way.NewLinks < than.NewLinks
        : _topology.Links[way.Link].Order < _topology.Links[than.Link].Order;

    /// <summary>No node is nearer than the receiver's distance less its own way there.</summary>
    private void Learn(double distance) => _expanded.ForEach(node => _learned[node] = distance - _ways[node].Length);

    private void Hang(int parent)
    {
        while (_ways[parent].Link is >= 0 and var link)
        {
            var child = _topology.Links[link].Other(parent);
            (placements[child], parent) = (SlotPlacement.Under(parent, link), child);
        }
    }

    /// <summary>The least that the dearest link of a way to a receiver can cost.</summary>
    private long LeastPrice(int receiver, Enclosure enclosure)
    {
        var (seen, open, dearer) = (new HashSet<int>(), new Stack<int>([receiver]), new PriorityQueue<int, long>());
        for (var price = Room.Free; open.TryPop(out var node) || dearer.TryDequeue(out node, out price);)
        {
            if (placements[node].IsAttached)
            {
                return price;
            }

            if (enclosure.Contains(node) || !seen.Add(node))
            {
                continue;
            }

            cancellation.ThrowIfCancellationRequested();
            foreach (var slot in _topology.LinksAt(node))
            {
                ref readonly var link = ref _topology.Links[slot];
                if (PriceOf(slot, link, node) is var asked && asked <= price)
                {
                    open.Push(link.Other(node));
                }
                else if (asked != Room.Full)
                {
                    dearer.Enqueue(link.Other(node), asked);
                }
            }
        }

        enclosure.Add(seen);
        return Room.Full;
    }

    private long PriceOf(int slot, in LinkRecord link, int to) =>
        !network.View.Leads(link, link.Other(to), _topology) ? Room.Full : room?.PriceOf(slot, to) ?? Room.Free;

    /// <summary>From a node to the receiver.</summary>
    /// <param name="Link">The first; -1 at the receiver.</param>
    private readonly record struct Way(double Length, int NewLinks, int Link, bool IsFinal = false);

    /// <summary>Of a whole way through a node. The node's age settles ties.</summary>
    private readonly record struct Estimate(double Length, int NewLinks, long Order) : IComparable<Estimate>
    {
        public int CompareTo(Estimate other) =>
            Length != other.Length ? (Length < other.Length ? -1 : 1)
            : NewLinks != other.NewLinks ? NewLinks - other.NewLinks
            : Order.CompareTo(other.Order);
    }
}
