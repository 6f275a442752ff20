using NetDaemon.Algorithms.Graphs;
using NetDaemon.Engine.Model;
using NetDaemon.Engine.Trees;
using NetDaemon.V1;

namespace NetDaemon.Engine.Queries;

/// <summary>The nodes and links that a question about failures counts. Nodes are numbered by their slots.</summary>
/// <param name="Links">By edge, its link's slot, or -1 for an implicit link.</param>
internal sealed record Scope(bool[] HasNode, List<Edge> Edges, List<int> Links)
{
    /// <summary>The nodes that are up, and the usable links that pass a filter.</summary>
    public static Scope OfNetwork(Topology topology, LinkFilter? filter, CancellationToken cancellation)
    {
        var isUp = new bool[topology.Nodes.SlotCount];
        for (var node = 0; node < isUp.Length; node++)
        {
            isUp[node] = topology.Nodes[node].IsUp;
        }

        var scope = new Scope(isUp, new(topology.DeclaredLinkCount), new(topology.DeclaredLinkCount));
        for (var slot = 0; slot < topology.Links.SlotCount; slot++)
        {
            cancellation.ThrowIfCancellationRequested();
            ref readonly var link = ref topology.Links[slot];
            if (link is { IsUp: true, Directed: false } && isUp[link.A] && isUp[link.B] && link.Passes(filter))
            {
                scope.Add(link.A, link.B, slot);
            }
        }

        return scope;
    }

    /// <summary>A tree's attached nodes, and an edge from each of them to its parent.</summary>
    public static Scope OfTree(Tree tree, Topology topology)
    {
        var scope = new Scope(new bool[topology.Nodes.SlotCount], [], []);
        foreach (var (node, placement) in tree.Placements.All())
        {
            scope.HasNode[node] = placement.IsAttached;
            if (placement.HasParent)
            {
                scope.Add(node, placement.Parent, placement.Link);
            }
        }

        return scope;
    }

    private void Add(int a, int b, int link)
    {
        Edges.Add(new Edge(a, b));
        Links.Add(link);
    }
}
