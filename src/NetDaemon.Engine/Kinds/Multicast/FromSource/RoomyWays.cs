using System.Collections;
using NetDaemon.Engine.Kinds.Multicast.Caches;
using NetDaemon.Engine.Model;
using NetDaemon.Engine.Trees;

namespace NetDaemon.Engine.Kinds.Multicast.FromSource;

/// <summary>
/// The shortest ways with room that lead out of a tree and enter none of its nodes (Dijkstra). Exact; O(m log n) for
/// each search. A tie goes to the link that a node had before the request. The trees of one view take turns with it.
/// </summary>
internal sealed class RoomyWays(Topology topology, DenseTopology dense, double[] weights)
{
    private readonly Label[] _labels = new Label[dense.NodeSlots.Length];
    private readonly PriorityQueue<int, double> _queue = new();
    private readonly PriorityQueue<int, long> _blocked = new();
    private Tree _tree = null!;
    private long _priceLimit;

    public static RoomyWays Of(LinkView view, MulticastWork work) => work.Derived(
        (view, nameof(RoomyWays)), 16, () => new RoomyWays(work.Topology, work.Dense(view), work.Weights(view)));

    /// <summary>
    /// Attaches each receiver that has a way: by free room where it can, and else by pre-empting the lowest priorities
    /// that will do. Receivers that pre-empt go one at a time, since each may open a cheaper way for the next.
    /// </summary>
    /// <param name="receivers">Up, and not attached. Those that have no way stay in it.</param>
    /// <param name="startOf">The length that a way from a node of the tree starts with.</param>
    public void Attach(Tree tree, HashSet<int> receivers, Func<int, double> startOf, CancellationToken cancellation)
    {
        for (var limit = Room.Free; receivers.Count > 0 && limit != Room.Full;)
        {
            Start(tree, tree.Placements.All().Where(held => held.Placement.IsAttached).Select(held => held.Node), startOf);
            _priceLimit = limit;
            while (receivers.Count > 0 && Next(receivers, cancellation) is >= 0 and var receiver)
            {
                Hang(receiver);
                receivers.Remove(receiver);
                if (limit != Room.Free)
                {
                    break;
                }
            }

            limit = limit != Room.Free || receivers.Count == 0 ? Room.Free : LeastPrice(receivers, cancellation);
        }
    }

    /// <summary>By slot, after <see cref="Attach"/> has left a receiver out: the nodes that some way reaches.</summary>
    public BitArray Reached()
    {
        var reached = new BitArray(topology.Nodes.SlotCount);
        for (var node = 0; node < _labels.Length; node++)
        {
            reached[dense.NodeSlots[node]] = _labels[node].IsFinal;
        }

        return reached;
    }

    /// <summary>Finds the ways from the source over free room, as if the tree had no other node.</summary>
    public void SearchAfresh(Tree tree, CancellationToken cancellation)
    {
        Start(tree, [tree.Definition.Source], _ => 0);
        _priceLimit = Room.Free;
        Next([], cancellation);
    }

    public double LengthTo(int node) => _labels[dense.NumberOf(node)].Length;

    /// <summary>The last link of the way to a node; -1 where the way starts.</summary>
    public int LinkTo(int node) => _labels[dense.NumberOf(node)].Link;

    private void Start(Tree tree, IEnumerable<int> starts, Func<int, double> startOf)
    {
        _tree = tree;
        _queue.Clear();
        _blocked.Clear();
        Array.Fill(_labels, new Label(double.PositiveInfinity, -1, IsFinal: false));

        // The order settles ties, so it must not be that of the slots.
        foreach (var node in starts.Select(dense.NumberOf).Order())
        {
            _labels[node] = new Label(startOf(dense.NodeSlots[node]), -1, IsFinal: true);
            _queue.Enqueue(node, _labels[node].Length);
        }
    }

    /// <summary>Searches on to the next of some nodes, and gives it; -1 where no other can be reached.</summary>
    private int Next(HashSet<int> wanted, CancellationToken cancellation)
    {
        while (_queue.TryDequeue(out var node, out var length))
        {
            if (length > _labels[node].Length)
            {
                continue;
            }

            cancellation.ThrowIfCancellationRequested();
            _labels[node].IsFinal = true;
            foreach (var (to, edge) in dense.Graph.ArcsFrom(node))
            {
                var through = length + weights[edge];
                if (!_labels[to].IsFinal && through <= _labels[to].Length && through < double.PositiveInfinity)
                {
                    Offer(to, dense.LinkSlots[edge], through);
                }
            }

            if (wanted.Contains(dense.NodeSlots[node]))
            {
                return dense.NodeSlots[node];
            }
        }

        return -1;
    }

    private void Offer(int to, int link, double length)
    {
        var slot = dense.NodeSlots[to];
        var price = _tree.Room?.PriceOf(link, slot) ?? Room.Free;
        if (price > _priceLimit)
        {
            if (price != Room.Full)
            {
                _blocked.Enqueue(to, price);
            }
        }
        else if (length < _labels[to].Length)
        {
            _labels[to] = new Label(length, link, IsFinal: false);
            _queue.Enqueue(to, length);
        }
        else if (_tree.Placements.Before(slot) is { HasParent: true } old && old.Link == link)
        {
            _labels[to].Link = link;
        }
    }

    /// <summary>Goes on past the cheapest links that blocked the search, until one of some nodes is reached.</summary>
    private long LeastPrice(HashSet<int> wanted, CancellationToken cancellation)
    {
        while (_blocked.TryDequeue(out var node, out var price))
        {
            if (!_labels[node].IsFinal)
            {
                (_labels[node].Length, _priceLimit) = (0, price);
                _queue.Enqueue(node, 0);
                if (Next(wanted, cancellation) >= 0)
                {
                    return price;
                }
            }
        }

        return Room.Full;
    }

    private void Hang(int node)
    {
        for (; !_tree.Placements[node].IsAttached; node = _tree.Placements[node].Parent)
        {
            _tree.Placements[node] = SlotPlacement.Under(topology.Links[LinkTo(node)].Other(node), LinkTo(node));
        }
    }

    private record struct Label(double Length, int Link, bool IsFinal);
}
