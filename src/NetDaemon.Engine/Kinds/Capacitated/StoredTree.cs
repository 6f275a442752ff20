using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using NetDaemon.Algorithms.Capacitated;
using NetDaemon.Algorithms.Capacitated.State;
using NetDaemon.Engine.Model;
using NetDaemon.Engine.Trees;

namespace NetDaemon.Engine.Kinds.Capacitated;

/// <summary>
/// Turns a tree's placements into the form that the algorithms work on. A restart waits for this, and runs it once, so
/// its loops are compiled fully at once.
/// </summary>
internal static class StoredTree
{
    public static LiveTree Read(Tree tree, Topology topology, CancellationToken cancellation)
    {
        var network = new TopologyView(tree, topology);
        var live = new LiveTree(network, CapacitatedRules.Of(tree.Definition, topology));
        using var scope = live.CancelledBy(cancellation);
        var parents = AdmitAllButMembers(live, tree.Placements, network.NodeLimit);
        if (live.Clusters.CanPlant)
        {
            Plant(live.Clusters, new ClusterLists(parents), tree.Placements, network);
        }
        else if (!live.Restore([.. Enumerable.Range(0, parents.Length).Where(node => parents[node] > 0)
            .Select(node => (node, network.UplinkOf(node, tree.Placements[node])))]))
        {
            // Release 0.2.0 stored constraints without keeping them. What has to change is left for the next request.
            return live;
        }

        live.Clusters.Changed.Clear();
        live.Clusters.Changed.TrimExcess();
        return live;
    }

    /// <summary>Gives each member's parent plus 1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int[] AdmitAllButMembers(LiveTree live, TreePlacements placements, int nodeLimit)
    {
        var parents = new int[nodeLimit];
        for (var node = 0; node < nodeLimit; node++)
        {
            var placement = placements[node];
            if (placement.HasParent)
            {
                parents[node] = placement.Parent + 1;
            }
            else if (placement.IsWaiting)
            {
                live.Waiting.Add(node);
            }
            else if (placement.IsAttached)
            {
                live.Admit(node);
            }
        }

        return parents;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Plant(Clusters clusters, ClusterLists lists, TreePlacements placements, TopologyView network)
    {
        const int MostAhead = 64;
        List<Member> members = [];
        for (var cluster = 0; cluster < lists.Count; cluster++)
        {
            var next = lists.MembersOf(Math.Min(cluster + 1, lists.Count - 1));
            foreach (var node in next[..Math.Min(next.Length, MostAhead)])
            {
                clusters.PrefetchOwn(node);
                network.Prefetch(node);
            }

            members.Clear();
            foreach (var node in lists.MembersOf(cluster))
            {
                members.Add(network.MemberOf(node, placements[node]));
            }

            clusters.Plant(lists.GateOf(cluster), CollectionsMarshal.AsSpan(members));
        }

        clusters.EndPlanting();
    }
}
