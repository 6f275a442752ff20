using Google.Protobuf;
using NetDaemon.Engine.Model;
using NetDaemon.Engine.Trees;
using NetDaemon.Storage.V1;
using NetDaemon.V1;

namespace NetDaemon.Engine.Snapshots;

/// <summary>A network's state as the parts of a snapshot, made one at a time as they are read.</summary>
internal static class StateUpdates
{
    public static IEnumerable<Update> Of(INetworkState state, WatchFilter filter) =>
        Encode(state, filter).Select(UpdateParts.Decode);

    /// <summary>Each is an Update, whose bytes last until the next is read.</summary>
    public static IEnumerable<ReadOnlyMemory<byte>> Encode(INetworkState state, WatchFilter filter) =>
        UpdateParts.Encode(
            PartEncoder.ForUpdates(),
            new Update
            {
                Revision = state.Revision,
                Reset = true,
                OwnLinks = filter.Router is { } node ? CauseListings.LinksAt(node, state.Topology) : null,
            },
            filter.IncludeEvents ? EventsOf(state.Topology, null, filter.WithCauses) : [],
            DeltasOf(state, state.Trees.All, filter, placed => InInstallOrder(placed, state.Topology, filter.Node)));

    /// <summary>Each is a SnapshotPart. Recovery takes placements in any order, and a pair's second last.</summary>
    public static IEnumerable<byte[]> EncodeForStorage(INetworkState state)
    {
        var oldestFirst = state.Topology.Nodes.InOrder();
        var trees = state.Trees.All.OrderBy(tree => tree.Definition.IsSecond);
        var events = EventsOf(state.Topology, oldestFirst, withCauses: true);
        foreach (var part in UpdateParts.Encode(
            PartEncoder.ForStorage(), null, events, DeltasOf(state, trees, WatchFilter.Everything, NodesOf)))
        {
            yield return part.ToArray();
        }

        foreach (var homes in HomesOf(state))
        {
            yield return new SnapshotPart { Homes = { homes } }.ToByteArray();
        }

        // A large tree is read back fastest in the order of the nodes.
        int[] NodesOf(TreePlacements placements) =>
            placements.Attached + placements.Waiting == oldestFirst.Length ? oldestFirst
            : placements.Attached > oldestFirst.Length / 4 ? Array.FindAll(oldestFirst, node => placements[node].IsHeld)
            : [.. placements.All().Select(held => held.Node)];
    }

    private static IEnumerable<TreeHomes> HomesOf(INetworkState state)
    {
        foreach (var tree in state.Trees)
        {
            foreach (var some in tree.Homes.Export(tree.Name).Concat(tree.InterimHomes.Export(tree.Name)))
            {
                yield return some;
            }
        }
    }

    /// <param name="oldestFirst">The nodes, where they have been sorted already.</param>
    private static IEnumerable<Event> EventsOf(Topology topology, int[]? oldestFirst, bool withCauses)
    {
        withCauses &= topology.HasNamedCauses;
        var join = new Event { Join = new Join { Node = new Node() } };
        foreach (var node in Prefetcher.FetchingAhead(oldestFirst ?? topology.Nodes.InOrder(), topology, _ => -1))
        {
            topology.Nodes[node].ToMessage(join.Join.Node);
            if (withCauses)
            {
                join.Join.Node.Causes.Clear();
                join.Join.Node.Causes.Add(topology.CausesOfNode(node).Listed);
            }

            yield return join;
        }

        // Failing a pair of ends would take its declared links down too, so those come after.
        var links = topology.Links.InOrder();
        foreach (var slot in links.Where(slot => topology.Links[slot].Implicit))
        {
            var link = topology.Links[slot];
            var ends = new NodePair { A = topology.Nodes[link.A].Id, B = topology.Nodes[link.B].Id };
            foreach (var cause in (withCauses ? topology.CausesOfLink(slot) : CauseSet.Unnamed).Names)
            {
                yield return new Event { FailLink = new LinkSelector { Ends = ends }, Cause = cause };
            }
        }

        foreach (var slot in links.Where(slot => !topology.Links[slot].Implicit))
        {
            var link = topology.Links[slot].ToMessage(topology);
            if (withCauses)
            {
                link.Causes.Add(topology.CausesOfLink(slot).Listed);
            }

            yield return new Event { AddLink = link };
        }
    }

    private static IEnumerable<(TreeDelta, IEnumerable<Placement>)> DeltasOf(
        INetworkState state,
        IEnumerable<Tree> trees,
        WatchFilter filter,
        Func<TreePlacements, int[]> nodesOf)
    {
        foreach (var tree in trees)
        {
            var head = new TreeDelta
            {
                Tree = tree.Name,
                Summary = tree.Summary,
                Spec = tree.Definition.ToSpec(state.Topology),
            };
            if (filter.Narrow(head) is { } narrow)
            {
                yield return (narrow, PlacementsOf(nodesOf(tree.Placements), tree.Placements, state.Topology));
            }
        }
    }

    private static IEnumerable<Placement> PlacementsOf(int[] nodes, TreePlacements placements, Topology topology)
    {
        var reused = new Placement();
        return Prefetcher.FetchingAhead(nodes, topology, node => placements.UplinkOf(node).Parent)
            .Select(node => placements[node].ToPlacement(node, default, topology, reused));
    }

    private static int[] InInstallOrder(TreePlacements placements, Topology topology, string? only)
    {
        int[] nodes = only is null ? [.. placements.All().Select(held => held.Node)]
            : topology.Nodes.Find(only) is var slot && placements[slot].IsHeld ? [slot, .. placements.ChildrenOf(slot)]
            : [];
        return InstallOrder.Sort(nodes, placements, topology);
    }
}
