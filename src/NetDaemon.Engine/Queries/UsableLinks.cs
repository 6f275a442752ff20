using NetDaemon.Algorithms.Connectivity;
using NetDaemon.Engine.Model;

namespace NetDaemon.Engine.Queries;

/// <summary>A link slot as a forest's edge, which is absent unless the link is usable.</summary>
internal delegate RankedEdge EdgeOfLink(Topology topology, int link);

/// <summary>The links that these questions are about: declared, undirected, and up with both of their ends.</summary>
internal static class UsableLinks
{
    public static bool IsUsable(this Topology topology, int link) =>
        !topology.Links[link].Directed && topology.Carries(topology.Links[link]);

    public static RankedEdge ByCapacity(Topology topology, int link)
    {
        ref readonly var record = ref topology.Links[link];
        return topology.IsUsable(link)
            ? new RankedEdge(link, record.A, record.B, new Rank(record.Capacity, record.Order))
            : RankedEdge.Absent(link);
    }

    /// <summary>With nodes and edges numbered by their slots.</summary>
    public static EdgeTable Table(Topology topology, EdgeOfLink edgeOf, CancellationToken cancellation)
    {
        var table = new EdgeTable(topology.Nodes.SlotCount, topology.Links.SlotCount);
        for (var link = 0; link < topology.Links.SlotCount; link++)
        {
            cancellation.ThrowIfCancellationRequested();
            table.Set(edgeOf(topology, link));
        }

        return table;
    }

    public static int CountUpNodes(this Topology topology) =>
        Enumerable.Range(0, topology.Nodes.SlotCount).Count(node => topology.Nodes[node].IsUp);
}
