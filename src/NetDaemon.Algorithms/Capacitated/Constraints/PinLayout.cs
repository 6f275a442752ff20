using NetDaemon.Algorithms.Capacitated.State;
using NetDaemon.Algorithms.Numerics;
using NetDaemon.Algorithms.Spatial;

namespace NetDaemon.Algorithms.Capacitated.Constraints;

/// <summary>A pin that the pins alone rule out, and the rule; None stands for a capacity.</summary>
internal readonly record struct PinFault(int A, int B, BlockedBy Rule);

/// <summary>Nodes that held pins join. They are attached together or wait together.</summary>
/// <param name="Nodes">A root comes first.</param>
internal sealed record PinGroup(int Number, List<int> Nodes, bool HasRoot);

/// <summary>
/// Works out which pins a tree has to hold, and which nodes must wait because the pins alone break a rule. Each set of
/// nodes that pins join is laid out from its root, or else from the node by which it hangs. A pin that would break a
/// rule is left out, and all beyond it waits. The cost goes by the number of pins.
/// </summary>
internal sealed class PinLayout
{
    // In a set of up to this many nodes, each is tried as the top.
    private const int MostTops = 64;

    private readonly INetworkView _network;
    private readonly ConstraintSet _constraints;
    private readonly Limits _limits;
    private readonly Func<int, int, bool> _isInTree;
    private readonly Dictionary<(int, int), (Int128 MostLoad, BlockedBy Objection)> _links = [];

    /// <param name="isInTree">Whether a pin is in the tree now. Such pins go first, so that they stay.</param>
    /// <param name="heightOf">Of nodes that pins join, the one with the lowest value is preferred as the top.</param>
    /// <param name="countsUnusable">Whether pins that are down, or have no link, are laid out too.</param>
    public PinLayout(
        INetworkView network, ConstraintSet constraints, Func<int, int, bool> isInTree, Func<int, double> heightOf,
        bool countsUnusable = false)
    {
        (_network, _constraints, _limits, _isInTree) = (network, constraints, constraints.Limits, isInTree);
        Usable = JudgeLinks(countsUnusable);
        List<(int, int)> held = [];
        HashSet<int> seen = [];
        foreach (var (start, _) in Usable.All.Where(pin => !seen.Contains(pin.A)))
        {
            var nodes = Usable.Outwards(start).ConvertAll(step => step.Node);
            var (kept, faults) = nodes.FindIndex(network.IsRoot) is >= 0 and var root
                ? LayOut(nodes[root])
                : LayOutUnderAnyRoot(nodes, heightOf);
            seen.UnionWith(nodes);
            held.AddRange(kept.Skip(1));
            Faults.AddRange(faults);
            var staying = kept.ConvertAll(step => step.Node);
            Barred.UnionWith(nodes.Except(staying));
            if (kept.Count > 1)
            {
                Groups.Add(new PinGroup(Groups.Count, staying, network.IsRoot(staying[0])));
            }
        }

        Held = new Pins(held);
    }

    public Pins Usable { get; }

    /// <summary>The usable pins that do not break a rule, nor lie beyond one that does.</summary>
    public Pins Held { get; }

    public List<PinGroup> Groups { get; } = [];

    /// <summary>The nodes that must wait.</summary>
    public HashSet<int> Barred { get; } = [];

    public List<PinFault> Faults { get; } = [];

    private Pins JudgeLinks(bool countsUnusable)
    {
        var usable = _limits.Pins.All
            .Select(pin => (pin.A, pin.B, Hops: _network.IsUp(pin.A) && _network.IsUp(pin.B)
                ? _network.HopsBetween(pin.A, pin.B)
                : []))
            .Where(pin => countsUnusable || pin.Hops.Count > 0)
            .ToList();
        var (drawn, count) = (_limits.NoCrossings ? new SegmentIndex(_network.Metric) : null, 0);
        foreach (var (a, b, hops) in usable.OrderBy(pin => !_isInTree(pin.A, pin.B)))
        {
            var mostLoads = hops.Where(hop => hop.Cost <= _limits.MostLinkCost)
                .Select(hop => _constraints.LimitOf(_network, hop))
                .ToList();
            var segment = drawn is null ? default : _network.SegmentOf(a, b);
            var objection = hops.Count > 0 && mostLoads.Count == 0 ? BlockedBy.MaxLinkCost
                : drawn?.FirstCrossing(segment) >= 0 ? BlockedBy.NoCrossings
                : BlockedBy.None;
            _links[(a, b)] = _links[(b, a)] = (mostLoads.DefaultIfEmpty(Millionths.Unlimited).Max(), objection);
            drawn?.Add(count++, objection == BlockedBy.None ? segment : default);
        }

        return new Pins(usable.ConvertAll(pin => (pin.A, pin.B)));
    }

    /// <summary>From the first top that keeps every pin, or else from the preferred one.</summary>
    private Layout LayOutUnderAnyRoot(List<int> nodes, Func<int, double> heightOf)
    {
        var tops = nodes.FindAll(node => _constraints.FitsCluster(_network.DemandOf(node)));
        if (tops.Count == 0)
        {
            return new Layout([], [new PinFault(nodes[0], nodes[1], BlockedBy.None)]);
        }

        tops = [.. tops.OrderBy(node => (heightOf(node), _network.OrderOf(node)))];
        var preferred = LayOut(tops[0]);
        var others = tops.Count <= MostTops ? tops.Skip(1) : NearCentre(tops[0]);
        return others.Select(LayOut).Prepend(preferred).FirstOrDefault(one => one.Kept.Count == nodes.Count)
            ?? preferred;
    }

    /// <summary>The node nearest to the middle of a longest path that has a port left for an uplink.</summary>
    private IEnumerable<int> NearCentre(int start)
    {
        var steps = Usable.Outwards(Usable.Outwards(start)[^1].Node);
        var (parents, path) = (steps.ToDictionary(), new List<int> { steps[^1].Node });
        while (parents[path[^1]] >= 0)
        {
            path.Add(parents[path[^1]]);
        }

        yield return Usable.Outwards(path[path.Count / 2])
            .Select(step => step.Node)
            .FirstOrDefault(node => Usable.PartnersOf(node).Count <= _limits.MostChildren, start);
    }

    private Layout LayOut(int top)
    {
        var (layout, isRoot) = (new Layout([(top, -1)], []), _network.IsRoot(top));
        var limit = isRoot ? _limits.OfRoot(top) : _limits.EachRoot with { MostLoad = _limits.LargestRootLoad };
        var first = new Place(top, null, isRoot) { Load = isRoot ? 0 : _network.DemandOf(top) };
        var queue = new PriorityQueue<(int Node, Place Above), (bool, int, long)>();
        for (Offer(first); queue.TryDequeue(out var next, out _);)
        {
            var (place, demand) = (new Place(next.Node, next.Above, isRoot: false), _network.DemandOf(next.Node));
            var (above, objection) = (next.Above, _links[(next.Node, next.Above.Node)].Objection);
            var rule = objection != BlockedBy.None ? objection
                : place.Hops > _limits.MostHops ? BlockedBy.MaxHops
                : above.Hops == 0 && above.Children >= limit.MostGates ? BlockedBy.MaxGates
                : above.Hops > 0 && above.Children >= _limits.MostChildren ? BlockedBy.MaxChildren
                : first.Load + demand > limit.MostLoad ? BlockedBy.MaxLoad
                : BlockedBy.None;
            var loaded = place.WayUp(_constraints.LimitsLinks).ToList();
            if (rule != BlockedBy.None || loaded.Exists(one => one.Hops > 0 && one.Load + demand > MostLoadOf(one)))
            {
                layout.Faults.Add(new PinFault(above.Node, place.Node, rule));
                continue;
            }

            above.Children++;
            loaded.ForEach(one => one.Load += demand);
            layout.Kept.Add((place.Node, above.Node));
            Offer(place);
        }

        return layout;

        void Offer(Place place)
        {
            foreach (var node in Usable.PartnersOf(place.Node).Where(node => node != place.Above?.Node))
            {
                queue.Enqueue((node, place), (!_isInTree(node, place.Node), place.Hops, _network.OrderOf(node)));
            }
        }
    }

    private Int128 MostLoadOf(Place place) => place.Above is null
        ? _constraints.Capacity
        : Int128.Min(_constraints.Capacity, _links[(place.Node, place.Above.Node)].MostLoad);

    /// <param name="Kept">Each node after its parent.</param>
    private sealed record Layout(List<(int Node, int Parent)> Kept, List<PinFault> Faults);

    /// <summary>A top that is no root is taken to be a gate.</summary>
    private sealed class Place
    {
        private readonly Place _gate;

        public Place(int node, Place? above, bool isRoot)
        {
            (Node, Above, Hops) = (node, above, isRoot ? 0 : (above?.Hops ?? 0) + 1);
            _gate = Hops > 1 ? above!._gate : this;
        }

        public int Node { get; }

        public Place? Above { get; }

        public int Hops { get; }

        public int Children { get; set; }

        public Int128 Load { get; set; }

        /// <summary>The places whose load counts, up to the root: all of them, or from the gate on.</summary>
        public IEnumerable<Place> WayUp(bool linksCount)
        {
            for (var place = linksCount ? this : _gate; place is not null; place = place.Above)
            {
                yield return place;
            }
        }
    }
}
