using NetDaemon.Engine.Trees;

namespace NetDaemon.Engine.Kinds.LeastCost.Mending;

/// <summary>What a search for a receiver's way may do.</summary>
/// <param name="MostPrice">The dearest room that it may take.</param>
/// <param name="MayMove">
/// Whether it may pass through an attached node that is too late for it, which gives that node a quicker path.
/// </param>
internal readonly record struct WayTerms(long MostPrice, Func<int, bool> MayMove);

/// <summary>
/// Finds a receiver's way from the tree, by a search backwards that ends at the first attached node that will do. Under
/// a limit on the delay, the cheapest way needs a label for each pair of weight and delay that no other beats. A
/// reaction has only so many of those, and then takes the quickest ways.
/// </summary>
/// <param name="unreachable">Nodes that no way leads to at any price.</param>
internal sealed class WayFinder(Terrain terrain, Fragments fragments, HashSet<int> unreachable)
{
    private const int LabelsForOneWay = 200_000;

    private readonly List<Label> _settled = [];
    private readonly Dictionary<int, Best> _best = [];
    private readonly PriorityQueue<Label, Rank> _queue = new();
    private int _labelsLeft = 10 * LabelsForOneWay;

    /// <summary>The lowest price that stood in the way of the last search.</summary>
    public long BlockingPrice { get; private set; }

    /// <summary>The nodes that the last search came to.</summary>
    public IEnumerable<int> Reached => _best.Keys;

    /// <summary>From the tree down to the receiver. Null only where there is no way on these terms.</summary>
    public List<(int Node, int Link)>? Cheapest(int receiver, WayTerms terms)
    {
        if (terrain.Delays is null)
        {
            return Search(receiver, terms, byDelay: false);
        }

        if (Search(receiver, terms, byDelay: true) is not { } quickest)
        {
            return null;
        }

        var cheapest = Search(receiver, terms, byDelay: false, Math.Min(_labelsLeft, LabelsForOneWay));
        _labelsLeft -= _settled.Count;
        return cheapest ?? quickest;
    }

    /// <summary>Whether there would be a way if every link had room.</summary>
    public bool LacksOnlyRoom(int receiver) =>
        Search(receiver, new WayTerms(Room.Full, _ => true), byDelay: terrain.Delays is not null) is not null;

    private List<(int Node, int Link)>? Search(int receiver, WayTerms terms, bool byDelay, int most = int.MaxValue)
    {
        _settled.Clear();
        _best.Clear();
        _queue.Clear();
        BlockingPrice = Room.Full;
        Offer(new Label(receiver, Link: -1, Next: -1, Weight: 0, Delay: 0), byDelay, changes: 0);
        while (_settled.Count < most && _queue.TryDequeue(out var label, out var rank))
        {
            var best = _best[label.Node];
            if (label.Delay >= best.SettledDelay)
            {
                continue;
            }

            terrain.Cancellation.ThrowIfCancellationRequested();
            _best[label.Node] = best with { SettledDelay = label.Delay };
            _settled.Add(label);
            var isAttached = terrain.Placements[label.Node].IsAttached;
            if (isAttached && terrain.IsInTime(label.Node, label.Delay))
            {
                return WayFrom(label);
            }

            if (!isAttached || terms.MayMove(label.Node))
            {
                Expand(label, rank.Changes, terms, byDelay);
            }
        }

        return null;
    }

    private void Expand(Label label, int changes, WayTerms terms, bool byDelay)
    {
        var (topology, node) = (terrain.Topology, label.Node);
        var former = terrain.Placements.Before(node);
        foreach (var slot in topology.LinksAt(node))
        {
            ref readonly var link = ref topology.Links[slot];
            var (from, delay) = (link.Other(node), label.Delay + terrain.DelayOf(slot));
            if (!terrain.View.Leads(link, from, topology) || terrain.IsTooFar(from, delay)
                || (terms.MostPrice < Room.Full && unreachable.Contains(from)))
            {
                continue;
            }

            if (terrain.PriceOf(slot, node) is var price && price > terms.MostPrice)
            {
                BlockingPrice = Math.Min(BlockingPrice, price);
                continue;
            }

            var isPaidFor = fragments.Holds(slot) || (terrain.Delays is not null && terrain.IsUplink(slot, node));
            var weight = label.Weight + (isPaidFor ? 0 : link.Weight(terrain.View.Weight));
            var isAsBefore = former == SlotPlacement.Under(from, slot);
            Offer(new Label(from, slot, _settled.Count - 1, weight, delay), byDelay, changes + (isAsBefore ? 0 : 1));
        }
    }

    private void Offer(Label label, bool byDelay, int changes)
    {
        var key = byDelay ? label.Delay : label.Weight;
        var isNew = !_best.TryGetValue(label.Node, out var best);
        if (!isNew && (label.Delay >= best.SettledDelay || (key > best.Key && label.Delay >= best.Delay)))
        {
            return;
        }

        if (isNew || key < best.Key)
        {
            _best[label.Node] = new Best(key, label.Delay, isNew ? double.PositiveInfinity : best.SettledDelay);
        }

        var order = label.Link < 0 ? 0 : terrain.Topology.Links[label.Link].Order;
        _queue.Enqueue(label, new Rank(key, changes, order, label.Next));
    }

    private List<(int Node, int Link)> WayFrom(Label label)
    {
        List<(int Node, int Link)> way = [];
        for (; label.Next >= 0; label = _settled[label.Next])
        {
            way.Add((_settled[label.Next].Node, label.Link));
        }

        return way;
    }

    /// <summary>A path from a node to the receiver: a link, and then the settled label with the number Next.</summary>
    private readonly record struct Label(int Node, int Link, int Next, double Weight, double Delay);

    /// <summary>A node's label with the least key, and the least delay of those that are settled.</summary>
    private readonly record struct Best(double Key, double Delay, double SettledDelay);

    /// <summary>A tie goes to the path that changes fewer placements, and then by age.</summary>
    private readonly record struct Rank(double Key, int Changes, long LinkOrder, int Next) : IComparable<Rank>
    {
        public int CompareTo(Rank other) => Key != other.Key
            ? (Key < other.Key ? -1 : 1)
            : (Changes, LinkOrder, Next).CompareTo((other.Changes, other.LinkOrder, other.Next));
    }
}
