using NetDaemon.Engine.Topologies;

namespace NetDaemon.Engine.Trees.Multicast.FromSource;

/// <summary>A tree under repair: the part that the source still reaches, and the branches that hang loose.</summary>
internal sealed class Branches(Seating seats, Topology topology, Func<int, bool> isMember)
{
    // A loose node keeps its old seat until it is hung again. The value is its depth in its branch.
    private readonly Dictionary<int, int> _loose = [];
    private readonly Dictionary<int, int> _depths = [];
    private readonly Dictionary<int, int> _deadEnds = [];
    private readonly Stack<int> _path = [];

    public IEnumerable<int> Loose => _loose.Keys;

    public Seating Seats => seats;

    public bool IsMember(int node) => isMember(node);

    public bool IsRooted(int node) => seats[node].IsAttached && !_loose.ContainsKey(node);

    /// <summary>How many links lie between a node and the top of its loose branch; 0 where it is in none.</summary>
    public int DepthInBranch(int node) => _loose.GetValueOrDefault(node);

    /// <summary>Of a rooted node.</summary>
    public int Depth(int node) => InstallOrder.DepthOf(node, seats, _depths, _path);

    /// <summary>How many links above a rooted node served only a branch that is loose now.</summary>
    public int DeadEndAbove(int node) => _deadEnds.GetValueOrDefault(node);

    /// <summary>Where a node stood before this request.</summary>
    public Seat OldSeat(int node) => seats.Changed.TryGetValue(node, out var seat) ? seat : seats[node];

    /// <summary>Cuts the links above these nodes.</summary>
    public void Loosen(IReadOnlyCollection<int> tops)
    {
        foreach (var top in tops)
        {
            _loose[top] = 0;
            _path.Push(top);
        }

        while (_path.TryPop(out var node))
        {
            foreach (var link in topology.LinksAt(node))
            {
                if (ChildBy(link, node) is >= 0 and var child && _loose.TryAdd(child, _loose[node] + 1))
                {
                    _path.Push(child);
                }
            }
        }

        foreach (var parent in tops.Select(top => seats[top].Parent).Distinct())
        {
            MarkDeadEnd(parent);
        }
    }

    public void Hang(int node, int parent, int link)
    {
        seats[node] = Seat.Under(parent, link);
        _loose.Remove(node);
    }

    /// <summary>Lets go of a node and of those above it, as far as they serve nobody.</summary>
    public void Prune(int node)
    {
        while (IsSpareRelay(node, children: 0))
        {
            (seats[node], node) = (default, seats[node].Parent);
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
        topology.Links[link].Other(node) is var other && seats[other] == Seat.Under(node, link) ? other : -1;

    private void MarkDeadEnd(int node)
    {
        for (; IsSpareRelay(node, children: _path.Count == 0 ? 0 : 1); node = seats[node].Parent)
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
        if (!IsRooted(node) || isMember(node))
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
