using NetDaemon.Algorithms.Capacitated.Constraints;
using NetDaemon.Algorithms.Capacitated.Search;
using NetDaemon.Algorithms.Capacitated.State;

namespace NetDaemon.Algorithms.Capacitated.Repair;

/// <summary>How far other nodes give way to a group of pinned ones.</summary>
internal enum Yielding
{
    Never,

    /// <summary>Only where the group has no place otherwise.</summary>
    AsLastResort,

    /// <summary>Also so that the group can stay where it hangs.</summary>
    ToKeepItsPlace,
}

/// <summary>
/// Hangs a group of pinned nodes whole, or makes all of it wait. Whatever hung from it follows as far as it fits. A
/// group with a root displaces any other node, and one without displaces only those that no pin depends on.
/// </summary>
internal sealed class GroupRepair(
    Clusters clusters, ConstraintSet constraints, PlaceFinder finder, WaitingNodes waiting, FragmentRepair repair)
{
    // Of the places to clear for a group, this many at roots and as many at members are tried.
    private const int MostTries = 12;

    private readonly Clearing _clearing = new(clusters, constraints, repair);
    private readonly INetworkView _network = clusters.Network;
    private readonly Forest _forest = clusters.Forest;
    private readonly Dictionary<int, Hop> _former = [];

    /// <summary>False where the group waits.</summary>
    public bool Rehang(PinGroup group, Pins held, Yielding yielding)
    {
        var top = group.Nodes.Where(clusters.IsAttached)
            .OrderBy(node => (clusters.Tallies!.HopsOf(node), clusters.OrderOf(node)))
            .FirstOrDefault(-1);
        var home = top >= 0 ? _forest.UplinkOf(top) : Hop.None;
        var followers = TakeApart(group);
        HashSet<int>? needed = null;
        var isHung = group.HasRoot
            ? TryClearing(top, Hop.None)
            : (home.Exists && _clearing.TryHang(Steps(held, top, home), _ => true))
                || (yielding == Yielding.ToKeepItsPlace && home.Exists && TryClearing(top, home))
                || TryFreePlace(group, held)
                || (yielding == Yielding.AsLastResort && home.Exists && TryClearing(top, home))
                || (yielding != Yielding.Never
                    && PlacesToClear(group, held).Exists(place => TryClearing(place.Entry, place.Hop)));
        if (!isHung)
        {
            group.Nodes.FindAll(node => clusters[node] == NodeStatus.Detached).ForEach(waiting.Add);
        }

        foreach (var (node, uplink) in followers)
        {
            repair.GraftOrCut(node, uplink);
        }

        return isHung;

        bool TryClearing(int entry, Hop uplink)
        {
            needed ??= NeededByPins(held, onlyAtRoots: group.HasRoot);
            return _clearing.TryHang(Steps(held, entry, uplink), mustStay: node =>
                clusters.IsAttached(node) ? needed.Contains(node) : held.Joins(node, _forest.ParentOf(node)));
        }
    }

    /// <summary>Leaves each node but a root detached and without links. Gives the others that hung from them.</summary>
    private List<(int Node, Hop Uplink)> TakeApart(PinGroup group)
    {
        var nodes = group.Nodes[(group.HasRoot ? 1 : 0)..];
        _network.SortByOrder(nodes);
        var followers = nodes.SelectMany(_forest.ChildrenOf).Except(nodes)
            .Select(node => (Node: node, Uplink: _forest.UplinkOf(node)))
            .ToList();
        _former.Clear();
        foreach (var node in nodes.Concat(followers.Select(follower => follower.Node)))
        {
            if ((_former[node] = _forest.UplinkOf(node)).Exists)
            {
                clusters.Detach(node);
            }
        }

        foreach (var node in nodes)
        {
            waiting.Remove(node);
            clusters.SetStatus(node, NodeStatus.Detached);
        }

        return followers;
    }

    /// <summary>The group as it would hang by an entry, each node after its parent. A root has no step.</summary>
    private List<(int Node, Hop Uplink)> Steps(Pins held, int entry, Hop uplink)
    {
        var outwards = held.Outwards(entry);
        var loads = outwards.ToDictionary(step => step.Node, step => (Int128)clusters.DemandOf(step.Node));
        foreach (var (node, parent) in outwards.Skip(1).Reverse())
        {
            loads[parent] += loads[node];
        }

        var steps = outwards.Skip(1).Select(step => (step.Node, _network.HopsBetween(step.Node, step.Parent)
            .Where(hop => hop.Cost <= constraints.Limits.MostLinkCost)
            .MinBy(hop => (constraints.LimitOf(_network, hop) < loads[step.Node], hop != _former[step.Node]))));
        return uplink.Exists ? [(entry, uplink), .. steps] : [.. steps];
    }

    /// <summary>Takes a place for which nobody has to move, by the node with the cheapest link that can.</summary>
    private bool TryFreePlace(PinGroup group, Pins held)
    {
        var entries = Entries(group, held).Select(node => (Node: node, Alone: finder.Cheapest(node)));
        foreach (var (entry, _) in entries.Where(one => one.Alone.Exists).OrderBy(one => one.Alone.Cost))
        {
            var steps = Steps(held, entry, Hop.None);
            var isLinked = steps.TrueForAll(step => repair.TryLink(step.Node, step.Uplink));
            clusters.SumLoads(entry, []);
            var whole = Piece.Subtree(clusters, entry, entry);
            if (isLinked && steps.TrueForAll(step => constraints.OverloadAt(clusters, step.Node) <= 0)
                && finder.Cheapest(whole, double.PositiveInfinity) is { Exists: true } uplink)
            {
                clusters.Attach(entry, entry, uplink);
                return true;
            }

            steps.ForEach(step => _forest.SetUplink(step.Node, Hop.None));
        }

        return false;
    }

    private IEnumerable<int> Entries(PinGroup group, Pins held) => group.Nodes
        .Where(node => held.PartnersOf(node).Count <= constraints.Limits.MostChildren)
        .OrderBy(clusters.OrderOf);

    private List<(int Entry, Hop Hop)> PlacesToClear(PinGroup group, Pins held) => Entries(group, held)
        .SelectMany(entry => finder.FirstChoices(entry).Select(hop => (Entry: entry, Hop: hop)))
        .Where(place => place.Hop.Cost <= constraints.Limits.MostLinkCost)
        .OrderBy(place => place.Hop.Cost)
        .GroupBy(place => clusters[place.Hop.To])
        .SelectMany(places => places.Take(MostTries))
        .ToList();

    /// <summary>The members that pins join to a root, or else all pinned members and those above them.</summary>
    private HashSet<int> NeededByPins(Pins held, bool onlyAtRoots)
    {
        HashSet<int> needed = [];
        foreach (var end in held.Nodes.Where(clusters.IsAttached).OrderBy(clusters.Tallies!.HopsOf))
        {
            var parent = _forest.ParentOf(end);
            var counts = !onlyAtRoots || parent < 0 || (needed.Contains(parent) && held.Joins(end, parent));
            for (var node = end; counts && node >= 0 && needed.Add(node);)
            {
                node = _forest.ParentOf(node);
            }
        }

        return needed;
    }
}
