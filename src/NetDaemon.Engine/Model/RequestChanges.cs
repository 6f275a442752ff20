namespace NetDaemon.Engine.Model;

/// <summary>A node that a request wrote, and whether its position differs from before.</summary>
internal readonly record struct NodeChange(int Node, bool HasMoved);

/// <summary>The ends of a link that a request added, removed or changed.</summary>
/// <param name="FormerEnds">Where the request removed the link that had this id before, the ends of that one.</param>
internal readonly record struct LinkChange(int A, int B, (int A, int B)? FormerEnds);

/// <summary>
/// What one request did to the topology, classified once for all trees. Each part is worked out when the first tree
/// asks for it, so it must be read before the topology commits.
/// </summary>
internal sealed class RequestChanges(Topology topology)
{
    private bool? _onlyAdds;

    public bool IsEmpty { get; } = topology.Nodes.Changed.Count + topology.Links.Changed.Count == 0;

    /// <summary>In the order in which the request first wrote them.</summary>
    public NodeChange[] Nodes => field ??= ClassifyNodes();

    /// <inheritdoc cref="Nodes"/>
    public LinkChange[] Links => field ??= ClassifyLinks();

    /// <summary>The changes that matter to paths over declared links.</summary>
    public PathChanges Paths => field ??= new PathChanges(topology);

    /// <summary>Whether every node and link that the request wrote is new.</summary>
    public bool OnlyAdds => _onlyAdds ??= !topology.Nodes.Changed.Values.Any(before => before.Exists)
        && !topology.Links.Changed.Values.Any(before => before.Exists);

    /// <summary>The links that the request wrote, as they are now.</summary>
    public IEnumerable<LinkRecord> WrittenLinks => topology.Links.Changed.Keys.Select(slot => topology.Links[slot]);

    /// <summary>Also true for a node that left and joined again under the same id.</summary>
    public bool HasJoinedOrLeft(int node) =>
        topology.Nodes.Changed.TryGetValue(node, out var before) && before.Order != topology.Nodes[node].Order;

    private NodeChange[] ClassifyNodes()
    {
        var (nodes, count) = (topology.Nodes.Changed.Count == 0 ? [] : new NodeChange[topology.Nodes.Changed.Count], 0);
        foreach (var (node, before) in topology.Nodes.Changed)
        {
            ref readonly var now = ref topology.Nodes[node];
            nodes[count++] = new NodeChange(node, (before.X, before.Y) != (now.X, now.Y));
        }

        return nodes;
    }

    private LinkChange[] ClassifyLinks()
    {
        var (links, count) = (topology.Links.Changed.Count == 0 ? [] : new LinkChange[topology.Links.Changed.Count], 0);
        foreach (var (link, before) in topology.Links.Changed)
        {
            ref readonly var now = ref topology.Links[link];
            var isReplaced = before.Exists && before.Order != now.Order;
            links[count++] = new LinkChange(now.A, now.B, isReplaced ? (before.A, before.B) : null);
        }

        return links;
    }
}
