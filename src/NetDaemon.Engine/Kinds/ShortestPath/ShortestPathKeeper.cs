using System.Collections;
using NetDaemon.Engine.Kinds.Multicast;
using NetDaemon.Engine.Kinds.Multicast.Caches;
using NetDaemon.Engine.Kinds.Multicast.FromSource;
using NetDaemon.Engine.Model;
using NetDaemon.Engine.Trees;
using NetDaemon.V1;
using static NetDaemon.Engine.Kinds.ShortestPath.ShortestStandard;

namespace NetDaemon.Engine.Kinds.ShortestPath;

/// <summary>
/// Keeps a shortest-path tree. The distances from a source are mended incrementally, once for all of its trees, and
/// only when one of them is touched or a link has become better. With a bandwidth, working paths stay, so only a cut
/// and a waiting receiver matter.
/// </summary>
internal sealed class ShortestPathKeeper(Tree tree, Topology topology) : MulticastKeeper(tree, topology)
{
    private readonly NodeSet _origin = new(tree.Definition.Source);
    private TreeDistances? _distances;
    private LogReader _labelsSeen;
    private bool _hasForgotten;

    // Nodes, the source among them and no waiting one, that no link with room leads out of. Null where none are known.
    private BitArray? _enclosed;

    private int Source => Tree.Definition.Source;

    private Members Receivers => Tree.Definition[Role.Receivers];

    private TreeDistances Distances => _distances ??= new TreeDistances(Tree, Topology, View.Weight);

    public override bool IsAffectedBy(RequestChanges changes)
    {
        var nodes = changes.Paths.Nodes;
        if (nodes.Length > Placements.Attached + Placements.Waiting)
        {
            return true;
        }

        foreach (var node in nodes)
        {
            if (Placements[node].IsHeld)
            {
                return true;
            }
        }

        return MayGain(changes.Paths);
    }

    public override bool MayGainFrom(int link, int to) => LeadsOut(Topology.Links[link].Other(to), to);

    protected override bool IsMember(int node) => node == Source || Receivers.Contains(node);

    protected override void Forget() =>
        (_distances, _labelsSeen, _enclosed, _hasForgotten) = (null, default, null, true);

    protected override double Keep(int[] disturbed, CancellationToken cancellation)
    {
        var isStarting = !Placements[Source].IsHeld || (!Placements[Source].IsAttached && Topology.Nodes[Source].IsUp);
        int[] unsettled = [.. ReceiverChanges(), .. isStarting ? Receivers.InOrder.Append(Source) : []];
        var mayGain = _hasForgotten || Tree.Room?.IsWoken == true || MayGain(Work.Changes);
        _hasForgotten = false;
        if (disturbed is [] && unsettled is [] && !mayGain)
        {
            return Objective;
        }

        var branches = new Branches(Placements, Topology, IsMember);
        if (!Topology.Nodes[Source].IsUp)
        {
            Array.ForEach(Placements.Attached > 0 ? [.. PlacedNodes(), .. unsettled] : unsettled, Detach);
            Forget();
            return 0;
        }

        Placements[Source] = SlotPlacement.Root;
        if (Tree.Room is not null)
        {
            Reattach(CutBroken(branches, disturbed, unsettled), mayGain || isStarting, cancellation);
        }
        else if (Tolerance > 0 && !isStarting)
        {
            KeepWithinTolerance(branches, disturbed, unsettled, cancellation);
        }
        else
        {
            KeepExact(branches, disturbed, unsettled, isStarting, cancellation);
        }

        Distances.Forget([.. disturbed, .. unsettled, .. Placements.Changed.Keys]);
        return Distances.Longest();
    }

    protected override bool TryImproving(int mostMoves, CancellationToken cancellation)
    {
        if (!Placements[Source].IsAttached)
        {
            return false;
        }

        var shortening = Tree.Room is null ? Towards(PathsFromSource(cancellation)) : TowardsFreeRoom(cancellation);
        if (shortening.Run(Receivers.InOrder, tolerance: 0, mostMoves, cancellation) == 0)
        {
            return false;
        }

        KeepAll(cancellation);
        return true;
    }

    private void KeepExact(
        Branches branches, int[] disturbed, int[] unsettled, bool isStarting, CancellationToken cancellation)
    {
        var paths = PathsFromSource(cancellation);
        var relabelled = Placed(_labelsSeen.ReadOn(paths.Relabelled));
        new Repair(branches, new ShortestStandard(Topology, View, paths), joinByPathTree: isStarting, cancellation).Run(
            disturbed.Concat(relabelled).Concat(relabelled.SelectMany(branches.ChildrenOf)),
            [.. unsettled, .. relabelled],
            Detach);
    }

    /// <summary>A receiver that is too far first tries a way that leaves the others' paths alone.</summary>
    private void KeepWithinTolerance(Branches branches, int[] disturbed, int[] unsettled, CancellationToken cancellation)
    {
        var (paths, loose) = (PathsFromSource(cancellation), CutBroken(branches, disturbed, unsettled));
        if (disturbed.Length + Placed(_labelsSeen.ReadOn(paths.Relabelled)).Length > 0)
        {
            var near = Receivers.InOrder.ToLookup(node =>
                branches.IsRooted(node) && IsWithin(Distances.Of(node), paths.LabelOf(node) * (1 + Tolerance)));
            HashSet<int> needed = [Source];
            foreach (var receiver in near[true])
            {
                for (var node = receiver; needed.Add(node); node = Placements[node].Parent)
                {
                }
            }

            Array.ForEach(Array.FindAll(PlacedNodes(), node => !needed.Contains(node)), Detach);
            Distances.Forget(Placements.Changed.Keys);
            loose = [.. near[false]];
        }

        Reattach(loose.FindAll(node => !Placements[node].IsAttached && paths.Reaches(node)), false, cancellation);
        Towards(paths).Run(loose, Tolerance, int.MaxValue, cancellation);
    }

    /// <summary>Leaves only the working paths of members, and gives the members that have just lost or lack one.</summary>
    private List<int> CutBroken(Branches branches, int[] disturbed, int[] unsettled)
    {
        var cut = Array.FindAll(disturbed, node => Placements[node].IsAttached && !Works(node, Placements[node]));
        int[] stumps = [.. cut.Select(node => Placements[node].Parent), .. unsettled];
        branches.CutOff(cut);
        var loose = branches.Loose.Union(unsettled).Where(node => !branches.IsRooted(node)).ToList();
        loose.ForEach(Detach);
        Array.ForEach(stumps, branches.Prune);
        Distances.Forget([.. disturbed, .. Placements.Changed.Keys]);
        return loose.FindAll(IsMember);
    }

    /// <summary>Gives receivers the shortest ways with room that keep the tree's paths.</summary>
    private void Reattach(List<int> receivers, bool withAllWaiting, CancellationToken cancellation)
    {
        var left = (withAllWaiting ? Array.FindAll(PlacedNodes(), node => Placements[node].IsWaiting) : [.. receivers])
            .Where(node => Topology.Nodes[node].IsUp).ToHashSet();
        var joining = receivers.Where(node => left.Contains(node) && !Placements.Before(node).IsHeld).ToList();
        if (joining.Count > 0 && joining.Count == receivers.Count(left.Contains))
        {
            var paths = PathsFromSource(cancellation);
            left.ExceptWith(joining.Where(node => TryShortestPath(node, paths)));
        }

        _enclosed = withAllWaiting ? null : _enclosed;
        if (left.Count > 0)
        {
            var ways = RoomyWays.Of(View, Work);
            ways.Attach(Tree, left, Distances.Of, cancellation);
            _enclosed = left.Count > 0 && Tree.Room is { MayPreempt: true } ? ways.Reached() : _enclosed;
        }

        // Nobody tells a tree without waiting nodes of new room.
        _enclosed = Placements.Waiting > 0 ? _enclosed : null;
        foreach (var node in receivers.Where(node => Placements[node].IsWaiting))
        {
            var lacksRoom = !Placements.Before(node).IsWaiting && PathsFromSource(cancellation).Reaches(node);
            Detach(node, lacksRoom ? UnattachedReason.NoBandwidth : UnattachedReason.NoPath);
            if (node < _enclosed?.Length)
            {
                _enclosed[node] = false;
            }
        }
    }

    /// <summary>Spares a search where the shortest path of all has free room, and meets the tree on its own.</summary>
    private bool TryShortestPath(int receiver, LivePaths paths)
    {
        List<(int Node, SlotPlacement Placement)> way = [];
        var node = receiver;
        for (; !Placements[node].IsAttached; node = way[^1].Placement.Parent)
        {
            if (paths.LinkTo(node) is var link && (link < 0 || Tree.Room?.IsFree(link, node) == false))
            {
                return false;
            }

            way.Add((node, SlotPlacement.Under(Topology.Links[link].Other(node), link)));
        }

        if (!IsWithin(Distances.Of(node), paths.LabelOf(node)))
        {
            return false;
        }

        way.ForEach(step => Placements[step.Node] = step.Placement);
        return true;
    }

    private bool MayGain(PathChanges changes)
    {
        if (Tree.Room is not null && Placements.Waiting == 0)
        {
            return false;
        }

        foreach (var (now, before) in changes.Carrying)
        {
            var isBetter = Tree.Room is null
                ? !View.Admits(before) || now.Weight(View.Weight) < before.Weight(View.Weight)
                : LeadsOut(now.A, now.B) || LeadsOut(now.B, now.A);
            if (isBetter && View.Admits(now))
            {
                return true;
            }
        }

        return false;
    }

    private bool LeadsOut(int from, int to) =>
        _enclosed is not { } inside || (from < inside.Length && inside[from] && !(to < inside.Length && inside[to]));

    private LiveDistances PathsFromSource(CancellationToken cancellation) =>
        LiveDistances.From(_origin, View, Work, cancellation);

    private Shortening Towards(LivePaths paths) => Towards(node => (paths.LabelOf(node), paths.LinkTo(node)));

    private Shortening TowardsFreeRoom(CancellationToken cancellation)
    {
        var ways = RoomyWays.Of(View, Work);
        ways.SearchAfresh(Tree, cancellation);
        return Towards(node => (ways.LengthTo(node), ways.LinkTo(node)));
    }

    private Shortening Towards(Func<int, (double, int)> ideal) =>
        new(new Branches(Placements, Topology, IsMember), Distances, Topology, ideal);
}
