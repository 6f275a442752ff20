using NetDaemon.Engine.Kinds.Multicast.FromSource;
using NetDaemon.Engine.Model;
using NetDaemon.Engine.Trees;

namespace NetDaemon.Engine.Kinds.LeastCost.Mending;

/// <summary>
/// What one reaction has cut off from a tree. The links that still join a fragment's receivers count as paid for, so a
/// fragment is hung again as a whole, by the cheapest way to any of its nodes.
/// </summary>
internal sealed class Fragments(TreePlacements placements, Topology topology, Func<int, bool> isMember)
{
    private readonly Dictionary<int, List<int>> _linksAt = [];
    private readonly HashSet<int> _links = [];

    /// <summary>The members that were cut off, from the top down.</summary>
    public List<int> Members { get; } = [];

    public bool Holds(int link) => _links.Contains(link);

    /// <summary>In an order that depends on the network alone.</summary>
    public List<int> LinksAt(int node) => _linksAt.GetValueOrDefault(node) ?? [];

    /// <summary>Takes these nodes and all below them out of the tree, and the relays that served only them.</summary>
    public void CutOff(List<int> tops)
    {
        if (tops.Count == 0)
        {
            return;
        }

        var branches = new Branches(placements, topology, isMember);
        branches.CutOff(tops);
        var loose = branches.Loose.OrderBy(node => (branches.DepthInBranch(node), topology.Nodes[node].Order)).ToList();
        var stumps = tops.Select(top => placements[top].Parent).Where(parent => parent >= 0).ToList();
        foreach (var node in loose)
        {
            if (branches.DepthInBranch(node) > 0)
            {
                Add(placements[node].Link);
            }

            placements[node] = default;
        }

        loose.ForEach(DropDeadEnd);
        stumps.ForEach(branches.Prune);
        Members.AddRange(loose.Where(isMember));
    }

    private void Add(int link)
    {
        _links.Add(link);
        foreach (var end in (int[])[topology.Links[link].A, topology.Links[link].B])
        {
            _linksAt.TryAdd(end, []);
            _linksAt[end].Add(link);
        }
    }

    private void DropDeadEnd(int node)
    {
        while (!isMember(node) && LinksAt(node) is [var link])
        {
            _links.Remove(link);
            _linksAt.Remove(node);
            node = topology.Links[link].Other(node);
            _linksAt[node].Remove(link);
        }
    }
}
