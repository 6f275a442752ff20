using NetDaemon.Engine.Model;

namespace NetDaemon.Engine.Updating;

/// <summary>The slots of some nodes, and of the declared links between them, oldest first.</summary>
internal sealed record Extent(int[] Nodes, int[] Links)
{
    /// <param name="ids">Null for all nodes. Those that the topology lacks are passed over.</param>
    public static Extent Of(Topology topology, HashSet<string>? ids)
    {
        if (ids is null)
        {
            return new(
                topology.Nodes.InOrder(),
                Array.FindAll(topology.Links.InOrder(), link => topology.Links[link].IsDeclared));
        }

        var (nodes, links) = (ids.Select(topology.Nodes.Find).Where(node => node >= 0).ToHashSet(), new List<int>());
        foreach (var node in nodes)
        {
            foreach (var slot in topology.LinksAt(node))
            {
                if (topology.Links[slot] is { IsDeclared: true } link && link.A == node && nodes.Contains(link.B))
                {
                    links.Add(slot);
                }
            }
        }

        return new(
            [.. nodes.OrderBy(node => topology.Nodes[node].Order)],
            [.. links.OrderBy(link => topology.Links[link].Order)]);
    }
}
