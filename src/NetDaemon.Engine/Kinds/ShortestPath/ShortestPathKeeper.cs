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

    // Null where it is not known.
    private Enclosure? _enclosure;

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

    public override bool MayGainFrom(int link, int to) => MayLeadIn(Topology.Links[link].Other(to), to);

    protected override bool IsMember(int node) => node == Source || Receivers.Contains(node);

    protected override void Forget() =>
        (_distances, _labelsSeen, _enclosure, _hasForgotten) = (null, default, null, true);

    protected override double Keep(int[] disturbed, CancellationToken cancellation)
    {
        var isStarting = !Placements[Source].IsHeld || (!Placements[Source].IsAttached && Topology.Nodes[Source].IsUp);
        int[] unsettled = [.. ReceiverChanges(), .. isStarting ? Receivers.InOrder.Append(Source) : []];
        var isIntact = disturbed is [] && unsettled is [];
        var mayGain = _hasForgotten || Tree.Room?.IsWoken == true
            || (MayGain(Work.Changes) && (Tree.Room is not null || !isIntact || MayBeShortened(cancellation)));
        _hasForgotten = false;
        if (isIntact && !mayGain)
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

        var network = NetworkFromSource(cancellation);
        var shortening = Tree.Room is null ? Towards(network.Paths) : TowardsFreeRoom(network, cancellation);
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
        var network = NetworkFromSource(cancellation);
        var logged = _labelsSeen.ReadOn(network.Paths.Relabelled);
        var relabelled = Placed(logged);
        new Repair(branches, network, joinByPathTree: isStarting, cancellation).Run(
            disturbed.Concat(relabelled).Concat(logged is null ? [] : relabelled.SelectMany(branches.ChildrenOf)),
            [.. unsettled.Union(logged is null ? AllThatMayBeUnsettled(disturbed) : relabelled)],
            Detach);
    }

    /// <summary>A receiver that is too far first tries a way that leaves the others' paths alone.</summary>
    private void KeepWithinTolerance(
        Branches branches, int[] disturbed, int[] unsettled, CancellationToken cancellation)
    {
        var (network, loose) = (NetworkFromSource(cancellation), CutBroken(branches, disturbed, unsettled));
        var paths = network.Paths;
        if (disturbed.Length + Placed(_labelsSeen.ReadOn(paths.Relabelled)).Length > 0)
        {
            var near = Receivers.InOrder.ToLookup(node =>
                branches.IsRooted(node) && IsWithin(Distances.Of(node), paths.LabelOf(node) * (1 + Tolerance)));
            HashSet<int> needed = [Source];
            foreach (var receiver in near[true])
            {
                for (var node = receiver; needed.Add(node);)
                {
                    node = Placements[node].Parent;
                }
            }

            Array.ForEach(Array.FindAll(PlacedNodes(), node => !needed.Contains(node)), Detach);
            Distances.Forget(Placements.Changed.Keys);
            loose = [.. near[false]];
        }

        new RoomyWays(Placements, Distances.Of, network, room: null, cancellation).AttachFreely(loose);
        Towards(paths).Run(loose, Tolerance, int.MaxValue, cancellation);
    }

    /// <summary>Leaves only the members' working paths, and gives those that have just lost or lack one.</summary>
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
        if (withAllWaiting || _enclosure is null)
        {
            _enclosure = new Enclosure();
            receivers = Placements.Waiting > receivers.Count ? Placements.AllWaiting() : receivers;
        }

        if (receivers.Count > 0)
        {
            var network = NetworkFromSource(cancellation);
            var ways = new RoomyWays(Placements, Distances.Of, network, Tree.Room, cancellation);
            ways.AttachFreely(receivers).ForEach(node => ways.AttachByPreempting(node, _enclosure));
            foreach (var node in receivers.Where(node => Placements[node].IsWaiting))
            {
                Detach(node, network.Paths.Reaches(node) ? UnattachedReason.NoBandwidth : UnattachedReason.NoPath);
            }
        }

        // Between requests, links that could be pre-empted count as full.
        _enclosure = Placements.Waiting > 0 && Tree.Room!.MayPreempt ? _enclosure : null;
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
                : MayLeadIn(now.A, now.B) || MayLeadIn(now.B, now.A);
            if (isBetter && View.Admits(now))
            {
                return true;
            }
        }

        return false;
    }

    private bool MayBeShortened(CancellationToken cancellation) => Work.MayImprove(
        new TreePaths(Source, Placements, node => Distances.Of(node)),
        new PathMeasure(View, Adds: true),
        useless: double.PositiveInfinity,
        hasPaths: LiveDistances.HeldFrom(_origin, View, Work) is not null,
        cancellation);

    private bool MayLeadIn(int from, int to) => _enclosure?.IsEnteredBy(from, to) ?? true;

    private ShortestStandard NetworkFromSource(CancellationToken cancellation) =>
        new(Topology, View, LiveDistances.From(_origin, View, Work, cancellation));

    private Shortening Towards(LivePaths paths) => Towards(node => (paths.LabelOf(node), paths.LinkTo(node)));

    /// <summary>Towards the tree that would be built afresh over free room.</summary>
    private Shortening TowardsFreeRoom(ShortestStandard network, CancellationToken cancellation)
    {
        var fresh = new Tree(Tree.Definition) { Placements = { [Source] = SlotPlacement.Root } };
        var distances = new TreeDistances(fresh, Topology, View.Weight);
        new RoomyWays(fresh.Placements, distances.Of, network, Tree.Room, cancellation)
            .AttachFreely(Receivers.InOrder.Where(node => Placements[node].IsAttached));
        return Towards(node => fresh.Placements[node] is { IsAttached: true } placement
            ? (distances.Of(node), placement.Link)
            : (double.PositiveInfinity, -1));
    }

    private Shortening Towards(Func<int, (double, int)> ideal) =>
        new(new Branches(Placements, Topology, IsMember), Distances, Topology, ideal);
}
