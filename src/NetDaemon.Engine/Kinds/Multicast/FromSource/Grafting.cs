using System.Runtime.CompilerServices;
using NetDaemon.Engine.Collections;
using NetDaemon.Engine.Model;
using NetDaemon.Engine.Trees;

namespace NetDaemon.Engine.Kinds.Multicast.FromSource;

/// <summary>
/// Brings receivers into a tree one at a time, by links that meet its standard. Each takes the way with the
/// fewest moves and new relays, then the one that keeps the most old links, then the one with the fewest hops from the
/// source: a greedy rule. The search runs backwards from the receiver, so it stays local.
/// </summary>
internal sealed class Grafting(Branches branches, Standard standard, CancellationToken cancellation)
{
    // A move interrupts a router's traffic, and a new relay does not.
    private const int RelaysForOneMove = 4;

    // The trees of one request take turns with it.
    private readonly Ways _ways = standard.Paths.Work.Derived(
        typeof(Ways), bytesPerLink: 0, () => new Ways(standard.Topology.Nodes.SlotCount));

    private Topology Topology => standard.Topology;

    /// <summary>Georgiadis' join: a walk up the bottleneck-path tree, to the first node that the tree has.</summary>
    public void ByPathTree(int receiver)
    {
        for (var node = receiver; !branches.IsRooted(node);)
        {
            var link = standard.Paths.LinkTo(node);
            var parent = Topology.Links[link].Other(node);
            branches.Hang(node, parent, link);
            node = parent;
        }
    }

    public void ByCheapestWay(int receiver)
    {
        if (branches.IsRooted(receiver))
        {
            return;
        }

        _ways.Clear();
        var parent = ClimbOldBranch(receiver) ?? Search();
        for (var way = _ways[parent]; way.Next >= 0; (parent, way) = (way.Next, _ways[way.Next]))
        {
            branches.Hang(way.Next, parent, way.Link);
        }
    }

    /// <summary>
    /// Starts the search at the receiver and at its cut-off ancestors, since to enter the branch lower down loses the
    /// links above. Returns a rooted ancestor, if an earlier receiver has brought one back.
    /// </summary>
    private int? ClimbOldBranch(int node)
    {
        for (int hops = 0, next = -1, link = -1; ; hops++)
        {
            var depth = branches.DepthInBranch(node);
            _ways.TrySet(new Way(new Price(0, depth, 0, hops, 0), node, next, link));
            if (branches.IsRooted(node))
            {
                return node;
            }

            _ways.Queue.Enqueue(node, _ways[node].Price);
            if (depth == 0)
            {
                return null;
            }

            (next, link, node) = (node, branches.OldPlacement(node).Link, branches.OldPlacement(node).Parent);
        }
    }

    /// <summary>Returns the rooted node at which the cheapest way starts.</summary>
    private int Search()
    {
        var (start, least) = (-1, new Price(int.MaxValue, 0, 0, 0, 0));
        while (_ways.Queue.TryDequeue(out var node, out var price) && price.Disruption < least.Disruption)
        {
            var way = _ways[node];
            if (price != way.Price)
            {
                continue;
            }

            cancellation.ThrowIfCancellationRequested();
            var old = branches.OldPlacement(node);
            _ways.Entries.Clear();
            standard.ListWaysInto(node, _ways.Entries);
            foreach (var entry in _ways.Entries)
            {
                var from = entry.From;
                if (from == way.Next
                    || Extended(price, entry, node, old) is not { } longer
                    || !_ways.TrySet(new Way(longer, from, node, entry.Link)))
                {
                    continue;
                }

                if (!branches.IsRooted(from))
                {
                    _ways.Queue.Enqueue(from, longer);
                }
                else if (FromSource(longer, from) is var whole && whole.CompareTo(least) < 0)
                {
                    (start, least) = (from, whole);
                }
            }
        }

        return start;
    }

    /// <param name="old">The placement that the entered node had.</param>
    private Price? Extended(in Price price, in WayIn entry, int to, in SlotPlacement old)
    {
        var isKept = old.HangsBy(entry.From, entry.Link);
        var isOld = isKept || branches.OldPlacement(entry.From).HangsBy(to, entry.Link);
        return isOld || entry.MayBeNew
            ? new Price(
                price.Disruption + (isKept ? 0 : old.IsAttached ? RelaysForOneMove : 1),
                price.LostPlacements + (isKept || !old.IsAttached ? 0 : 1),
                price.NewLinks + (isOld ? 0 : 1),
                price.Hops + 1,
                entry.Age)
            : null;
    }

    private Price FromSource(Price price, int rooted) => price with
    {
        LostPlacements = price.LostPlacements - branches.DeadEndAbove(rooted),
        Hops = price.Hops + branches.Depth(rooted),
    };

    /// <summary>The cheapest way so far from each node that one search has met. Clearing takes no time.</summary>
    private sealed class Ways(int slots)
    {
        private readonly List<Way> _found = [];

        // Into the list. One that was left by an earlier search leads past its end, or to another node's way.
        private readonly NodeTable<int> _indices = new(slots);

        public PriorityQueue<int, Price> Queue { get; } = new();

        public List<WayIn> Entries { get; } = [];

        public Way this[int node] => _found[_indices[node]];

        /// <summary>False where the node has one that is no dearer.</summary>
        public bool TrySet(in Way way)
        {
            var index = _indices[way.Node];
            if (index >= _found.Count || _found[index].Node != way.Node)
            {
                _indices[way.Node] = _found.Count;
                _found.Add(way);
                return true;
            }

            var isCheaper = way.Price.CompareTo(_found[index].Price) < 0;
            _found[index] = isCheaper ? way : _found[index];
            return isCheaper;
        }

        public void Clear()
        {
            _found.Clear();
            Queue.Clear();
        }
    }

    /// <summary>From a node to the receiver.</summary>
    private readonly record struct Way(Price Price, int Node, int Next, int Link);

    /// <param name="Disruption">The new relays, and the old nodes that move, which count for more.</param>
    /// <param name="LostPlacements">
    /// The old nodes that move or are dropped, less those that are saved from that.
    /// </param>
    /// <param name="NewLinks">An old link that is turned round is not new.</param>
    /// <param name="Order">Of the first link, which settles ties.</param>
    private readonly record struct Price(int Disruption, int LostPlacements, int NewLinks, int Hops, long Order)
        : IComparable<Price>
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public int CompareTo(Price other) =>
            Disruption != other.Disruption ? Disruption - other.Disruption
            : LostPlacements != other.LostPlacements ? LostPlacements - other.LostPlacements
            : NewLinks != other.NewLinks ? NewLinks - other.NewLinks
            : Hops != other.Hops ? Hops - other.Hops
            : Order.CompareTo(other.Order);
    }
}
