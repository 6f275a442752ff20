using NetDaemon.Algorithms.Connectivity;
using NetDaemon.Engine.Model;

namespace NetDaemon.Engine.Queries;

/// <summary>The new state of some nodes and links.</summary>
/// <param name="Renamed">Whether some slot has got, lost or changed its id.</param>
internal sealed record Changes((int Node, bool IsUp)[] Nodes, RankedEdge[] Edges, bool Renamed);

/// <summary>
/// The slots that have changed since a forest was last updated. Noting them is all that an event costs the forest, and
/// a link that fails and comes back between two questions costs it nothing.
/// </summary>
internal sealed class ChangeLog(Topology topology)
{
    private HashSet<int> _nodes = [];
    private HashSet<int> _links = [];
    private bool _renamed;

    public bool IsEmpty => _nodes.Count + _links.Count == 0;

    // Past this a new forest is cheaper, or taking the changes would hold the writer up.
    private int EntriesLeft => Math.Clamp(topology.StoredLinkCount / 16, 1024, 32_768) - _nodes.Count - _links.Count;

    /// <summary>
    /// Notes the request that is about to settle; false if that is too much, which ends the log's use.
    /// </summary>
    public bool TryFollow()
    {
        if (topology.Nodes.Changed.Count + topology.Links.Changed.Count > EntriesLeft)
        {
            return false;
        }

        foreach (var (link, before) in topology.Links.Changed)
        {
            _renamed |= before.Order != topology.Links[link].Order;
            _links.Add(link);
        }

        foreach (var (node, before) in topology.Nodes.Changed)
        {
            ref readonly var now = ref topology.Nodes[node];
            _renamed |= before.Order != now.Order;
            if ((before.Order != now.Order || before.IsUp != now.IsUp) && !TryNoteWithItsLinks(node))
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>Empties the log. Only between requests.</summary>
    public Changes Take(EdgeOfLink edgeOf)
    {
        var changes = new Changes(
            [.. _nodes.Select(node => (node, topology.Nodes[node].IsUp))],
            [.. _links.Select(link => edgeOf(topology, link))],
            _renamed);
        (_nodes, _links, _renamed) = ([], [], false);
        return changes;
    }

    private bool TryNoteWithItsLinks(int node)
    {
        if (topology.Degree(node) > EntriesLeft)
        {
            return false;
        }

        _nodes.Add(node);
        foreach (var link in topology.LinksAt(node))
        {
            _links.Add(link);
        }

        return true;
    }
}
