namespace NetDaemon.Engine.Model;

/// <summary>A link that carries traffic now, and that one request changed or brought back.</summary>
/// <param name="Before">The default value where it carried nothing before.</param>
internal readonly record struct CarryingLink(LinkRecord Now, LinkRecord Before);

/// <summary>What one request did to the paths through a network. Demands, positions and labels do not count.</summary>
internal sealed class PathChanges
{
    public PathChanges(Topology topology)
    {
        HashSet<int> links = [.. topology.Links.Changed.Keys];
        HashSet<int> nodes = [];
        foreach (var (slot, before) in topology.Nodes.Changed)
        {
            if (before.Order != topology.Nodes[slot].Order || before.Down != topology.Nodes[slot].Down)
            {
                nodes.Add(slot);
                foreach (var link in topology.LinksAt(slot))
                {
                    links.Add(link);
                }
            }
        }

        foreach (var slot in links)
        {
            var now = topology.Links[slot];
            var before = topology.Links.Changed.GetValueOrDefault(slot, now);
            AddEnds(before, nodes);
            AddEnds(now, nodes);
            var carried = before.Order == now.Order && before.IsUp && WasUp(now.A) && WasUp(now.B);
            if (topology.Carries(now))
            {
                Carrying.Add(new CarryingLink(now, carried ? before : default));
            }
            else if (carried)
            {
                Interrupted.Add(before);
            }
        }

        (Nodes, Links) = ([.. nodes], links);
        IsOneDeadEnd = links.Count == 1 && LeadsToDeadEnd(links.First(), topology);

        bool WasUp(int node) => topology.Nodes.Changed.GetValueOrDefault(node, topology.Nodes[node]).IsUp;
    }

    /// <summary>
    /// The nodes that joined, left, failed or came back, and the ends of every link that changed or that is at such a
    /// node.
    /// </summary>
    public int[] Nodes { get; }

    /// <summary>The links that changed, and those at a node that joined, left, failed or came back.</summary>
    public IReadOnlyCollection<int> Links { get; }

    /// <summary>Only these links can have made a better path than there was.</summary>
    public List<CarryingLink> Carrying { get; } = [];

    /// <summary>The links that still exist but have stopped carrying traffic, as they were before.</summary>
    public List<LinkRecord> Interrupted { get; } = [];

    /// <summary>Whether only one link has changed, and one of its ends has no other. No way passes over it.</summary>
    public bool IsOneDeadEnd { get; }

    private static bool LeadsToDeadEnd(int slot, Topology topology)
    {
        var now = topology.Links[slot];
        var before = topology.Links.Changed.GetValueOrDefault(slot, now);
        var (link, degree) = now.IsDeclared ? (now, 1) : (before, 0);
        return link.IsDeclared && (!before.IsDeclared || before.Joins(link.A, link.B))
            && Math.Min(topology.Degree(link.A), topology.Degree(link.B)) == degree;
    }

    private static void AddEnds(in LinkRecord link, HashSet<int> nodes)
    {
        if (link.IsDeclared)
        {
            nodes.Add(link.A);
            nodes.Add(link.B);
        }
    }
}
