using NetDaemon.Engine.Collections;
using NetDaemon.Engine.Model;
using NetDaemon.Engine.Trees;

namespace NetDaemon.Engine.Kinds.Multicast.FromSource;

/// <summary>A tree under repair: the part that the source still reaches, and the branches that are cut off.</summary>
internal sealed class Branches(TreePlacements placements, Topology topology, Func<int, bool> isMember)
{
    private readonly List<int> _cutOff = [];
    private readonly NodeTable<int> _depths = new(topology.Nodes.SlotCount);
    private readonly Dictionary<int, int> _deadEnds = [];
    private readonly Stack<int> _path = [];

    // A node that is cut off keeps its old placement until it is hung again. The top of a branch is at level 1. A node
    // that is known not to be loose has the complement of the level that it had, and any other has 0.
    private readonly NodeTable<int> _levels = new(topology.Nodes.SlotCount);
    private bool _listsOnlyTops;

    /// <summary>Of the listed nodes, those that are still cut off.</summary>
    public IEnumerable<int> Loose => _cutOff.Where(node => _levels[node] > 0);

    public TreePlacements Placements => placements;

    public bool IsMember(int node) => isMember(node);

    /// <summary>False for -1, which is the source's parent.</summary>
    public bool IsRooted(int node) => node >= 0 && LevelOf(node) <= 0 && placements[node].IsAttached;

    /// <summary>How many links lie between a node and the top of its cut-off branch; 0 where it is in none.</summary>
    public int DepthInBranch(int node) => Math.Max(LevelOf(node) - 1, 0);

    /// <summary>Of a rooted node.</summary>
    public int Depth(int node) => InstallOrder.DepthOf(node, placements, _depths, _path);

    /// <summary>How many links above a rooted node served only a branch that is cut off now.</summary>
    public int DeadEndAbove(int node) => _deadEnds.GetValueOrDefault(node);

    /// <summary>A node's placement before this request.</summary>
    public SlotPlacement OldPlacement(int node) => placements.Before(node);

    /// <summary>Cuts the links above these nodes.</summary>
    /// <param name="listsOnlyTops">Whether the rest of each branch is found only as far as it is asked about.</param>
    public void CutOff(IReadOnlyCollection<int> tops, bool listsOnlyTops = false)
    {
        (var index, _listsOnlyTops) = (_cutOff.Count, listsOnlyTops && tops.Count > 0);
        foreach (var top in tops)
        {
            Loosen(top, level: 1);
        }

        for (; index < _cutOff.Count && !listsOnlyTops; index++)
        {
            var node = _cutOff[index];
            foreach (var link in topology.LinksAt(node))
            {
                if (ChildBy(link, node) is >= 0 and var child && _levels[child] <= 0)
                {
                    Loosen(child, _levels[node] + 1);
                }
            }
        }

        foreach (var parent in tops.Select(top => placements[top].Parent).Distinct())
        {
            MarkDeadEnd(parent);
        }
    }

    public void Hang(int node, int parent, int link)
    {
        Keep(node);
        placements[node] = SlotPlacement.Under(parent, link);
    }

    /// <summary>Leaves a node where it hangs. Its parent must be rooted before anything else is asked.</summary>
    public void Keep(int node)
    {
        if (LevelOf(node) is > 0 and var level)
        {
            _levels[node] = ~level;
        }
    }

    /// <summary>Keeps these nodes and all that are not listed, once their tops are rooted. Empties the list.</summary>
    public void LetFollow(List<int> followers)
    {
        followers.ForEach(Keep);
        followers.Clear();
        if (_listsOnlyTops)
        {
            var loose = Loose.ToList();
            _levels.Clear();
            _listsOnlyTops = false;
            loose.ForEach(top => _levels[top] = 1);
        }
    }

    /// <summary>Ends the repair.</summary>
    public void Clear()
    {
        _levels.Clear();
        _depths.Clear();
        _cutOff.Clear();
    }

    /// <summary>Removes a node and those above it, as far as they serve no member.</summary>
    public void Prune(int node)
    {
        while (IsSpareRelay(node, children: 0))
        {
            (placements[node], node) = (default, placements[node].Parent);
        }
    }

    public IEnumerable<int> ChildrenOf(int node)
    {
        foreach (var link in topology.LinksAt(node))
        {
            if (ChildBy(link, node) is >= 0 and var child)
            {
                yield return child;
            }
        }
    }

    /// <summary>The child that hangs from a node by one of its links, or -1.</summary>
    private int ChildBy(int link, int node) =>
        topology.Links[link].Other(node) is var other && placements[other].HangsBy(node, link) ? other : -1;

    private int LevelOf(int node) => _levels[node] is var level && level == 0 && _listsOnlyTops ? Climb(node) : level;

    /// <summary>Finds a level from the nearest ancestor that has one. No node on the way has moved.</summary>
    private int Climb(int node)
    {
        var (level, below) = (0, _path.Count);
        for (; node >= 0 && (level = _levels[node]) == 0; node = placements.UplinkOf(node).Parent)
        {
            _path.Push(node);
        }

        for (level = level < 0 ? ~level : level; _path.Count > below;)
        {
            _levels[_path.Pop()] = level > 0 ? ++level : ~0;
        }

        return level > 0 ? level : ~0;
    }

    private void Loosen(int node, int level)
    {
        _levels[node] = level;
        _cutOff.Add(node);
    }

    private void MarkDeadEnd(int node)
    {
        for (; IsSpareRelay(node, children: _path.Count == 0 ? 0 : 1); node = placements[node].Parent)
        {
            _path.Push(node);
        }

        for (var links = 1; _path.TryPop(out node); links++)
        {
            _deadEnds[node] = links;
        }
    }

    private bool IsSpareRelay(int node, int children)
    {
        if (node < 0 || isMember(node) || !IsRooted(node))
        {
            return false;
        }

        foreach (var link in topology.LinksAt(node))
        {
            if (ChildBy(link, node) is >= 0 and var child && IsRooted(child) && --children < 0)
            {
                return false;
            }
        }

        return true;
    }
}
