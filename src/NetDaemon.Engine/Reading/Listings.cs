using Google.Protobuf;
using NetDaemon.Engine.Model;
using NetDaemon.Engine.Snapshots;
using NetDaemon.Engine.Trees;
using NetDaemon.V1;

namespace NetDaemon.Engine.Reading;

/// <summary>A list at one revision. Its items are made as they are read, on any thread.</summary>
internal sealed record Listing(int Count, Func<int, IMessage> ItemAt)
{
    public static Listing Of<T>(IEnumerable<T> keys, Func<T, IMessage> itemOf)
    {
        T[] all = [.. keys];
        return new Listing(all.Length, index => itemOf(all[index]));
    }

    public Listing Then(Listing next) =>
        new(Count + next.Count, index => index < Count ? ItemAt(index) : next.ItemAt(index - Count));
}

/// <summary>What each of the plain reads lists, from a fork. The order is the same on every daemon.</summary>
internal static class Listings
{
    private const int MostSpecBytes = 1 << 20;

    public static Listing Of(ListNodesRequest request, INetworkState state)
    {
        var topology = state.Topology;
        var nodes = request.Ids.Count > 0
            ? request.Ids.Select(id => Require.Node("ids", id, topology))
            : topology.Nodes.InOrder();
        return Listing.Of(nodes.Where(slot => !request.OnlyDown || topology.Nodes[slot].Down), slot =>
        {
            var node = topology.Nodes[slot].ToMessage();
            node.Causes.Add(topology.CausesOfNode(slot).Listed);
            return node;
        });
    }

    public static Listing Of(ListLinksRequest request, INetworkState state)
    {
        var topology = state.Topology;
        var end = request.Node.Length > 0 ? Require.Node("node", request.Node, topology) : -1;
        var links = request.Ids.Count > 0
            ? request.Ids.Select(id => Require.Link("ids", id, topology))
            : topology.Links.InOrder();
        return Listing.Of(links.Where(slot => Passes(topology.Links[slot])), slot =>
        {
            var link = topology.Links[slot].ToMessage(topology);
            link.Causes.Add(topology.CausesOfLink(slot).Listed);
            return link;
        });

        bool Passes(LinkRecord link) => link.IsDeclared && (!request.OnlyDown || link.Down)
            && (end < 0 || link.A == end || link.B == end) && (request.Tag.Length == 0 || link.HasTag(request.Tag));
    }

    public static Listing Of(ListTreesRequest request, INetworkState state)
    {
        List<Tree> trees = request.Names.Count > 0
            ? [.. request.Names.Select(name => state.Trees.Require("names", name))]
            : [.. state.Trees];
        return Listing.Of(trees, tree =>
        {
            var spec = tree.Definition.ToSpec(state.Topology);
            var isTooLong = spec.CalculateSize() > MostSpecBytes;
            spec = isTooLong ? tree.Definition.Spec : spec;
            return new TreeStatus { Spec = spec, Summary = tree.Summary, MembersOmitted = isTooLong };
        });
    }

    public static Listing Of(ListPlacementsRequest request, INetworkState state)
    {
        var tree = state.Trees.Require("tree", request.Tree);
        var placements = tree.Placements;
        int[] nodes =
            [.. from held in placements.All() where !request.OnlyWaiting || held.Placement.IsWaiting select held.Node];
        return request.Homes
            ? HomesOf(nodes, tree, state.Topology)
            : Of(InstallOrder.Sort(nodes, placements, state.Topology), placements, state);
    }

    public static Listing Of(WayToRootRequest request, INetworkState state)
    {
        var placements = state.Trees.Require("tree", request.Tree).Placements;
        var node = Require.Node("node", request.Node, state.Topology);
        List<int> way = placements[node].IsHeld ? [node] : [];
        while (placements[node].HasParent)
        {
            way.Add(node = placements[node].Parent);
        }

        return Of(way, placements, state);
    }

    public static Listing OfWhatIsDown(INetworkState state)
    {
        var topology = state.Topology;
        var nodes = topology.Nodes.InOrder().Where(slot => topology.Nodes[slot].Down);
        var links = topology.Links.InOrder().Where(slot => topology.Links[slot].Down)
            .OrderBy(slot => topology.Links[slot].Implicit);
        return Listing.Of(nodes, slot => CauseListings.NodeOf(slot, topology))
            .Then(Listing.Of(links, slot => CauseListings.LinkOf(slot, topology)));
    }

    private static Listing HomesOf(int[] nodes, Tree tree, Topology topology) => Listing.Of(
        from node in nodes
        let home = tree.Homes.Of(topology.Nodes[node].Id)
        where home is not null && tree.Placements[node].IsAttached
        orderby topology.Nodes[node].Order
        select home,
        home => home);

    private static Listing Of(IEnumerable<int> nodes, TreePlacements placements, INetworkState state) =>
        Listing.Of(nodes, node => placements[node].ToPlacement(node, default, state.Topology));
}
