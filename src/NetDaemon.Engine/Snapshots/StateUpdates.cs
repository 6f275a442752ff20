using NetDaemon.Engine.Topologies;
using NetDaemon.Engine.Trees;
using NetDaemon.V1;

namespace NetDaemon.Engine.Snapshots;

/// <summary>A network's state as the parts of a snapshot, made one at a time as they are read.</summary>
internal static class StateUpdates
{
    public static IEnumerable<Update> Of(NetworkState state, WatchFilter filter) => UpdateParts.Pack(
        new Update { Revision = state.Revision, Reset = true },
        filter.IncludeEvents ? EventsOf(state.Topology) : [],
        DeltasOf(state, filter));

    private static IEnumerable<Event> EventsOf(Topology topology)
    {
        foreach (var node in topology.Nodes.InOrder())
        {
            yield return new Event { Join = new Join { Node = topology.Nodes[node].ToMessage() } };
        }

        // Failing a pair of ends would take its declared links down too, so those come after.
        var links = topology.Links.InOrder();
        foreach (var link in links.Select(slot => topology.Links[slot]).Where(link => link.Implicit))
        {
            var ends = new NodePair { A = topology.Nodes[link.A].Id, B = topology.Nodes[link.B].Id };
            yield return new Event { FailLink = new LinkSelector { Ends = ends } };
        }

        foreach (var link in links.Select(slot => topology.Links[slot]).Where(link => !link.Implicit))
        {
            yield return new Event { AddLink = link.ToMessage(topology) };
        }
    }

    private static IEnumerable<(TreeDelta, IEnumerable<Placement>)> DeltasOf(NetworkState state, WatchFilter filter)
    {
        foreach (var tree in state.Trees)
        {
            var head = new TreeDelta
            {
                Tree = tree.Name,
                Summary = tree.Summary,
                Spec = tree.Definition.ToSpec(state.Topology),
            };
            if (filter.Narrow(head) is { } narrow)
            {
                yield return (narrow, PlacementsOf(tree.Seats, state.Topology, filter.Node));
            }
        }
    }

    private static IEnumerable<Placement> PlacementsOf(Seating seats, Topology topology, string? only)
    {
        int[] nodes = only is null ? [.. seats.All().Select(held => held.Node)]
            : topology.Nodes.Find(only) is var slot && seats[slot].IsHeld ? [slot, .. seats.ChildrenOf(slot)]
            : [];
        return InstallOrder.Sort(nodes, seats, topology)
            .Select(node => seats[node].ToPlacement(node, default, topology));
    }
}
