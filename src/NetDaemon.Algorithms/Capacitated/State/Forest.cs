using System.Runtime.CompilerServices;
using NetDaemon.Algorithms.Numerics;

namespace NetDaemon.Algorithms.Capacitated.State;

/// <summary>Each node's parent, with the link to it and that link's cost. It knows nothing of capacity.</summary>
/// <param name="drawing">Is told of every link, where links must not cross.</param>
internal sealed class Forest(INetworkView network, Drawing? drawing = null)
{
    private readonly ExactSum _cost = new();
    private Links[] _nodes = [];

    public double Cost => _cost.Value;

    public void Grow(int nodeLimit) => Arrays.Grow(ref _nodes, nodeLimit, new Links(Hop.None, -1, -1, -1, 0));

    public void Prefetch(int node) => Cache.Prefetch(in _nodes[node]);

    public Hop UplinkOf(int node) => _nodes[node].Uplink;

    /// <summary>-1 for none.</summary>
    public int ParentOf(int node) => _nodes[node].Uplink.To;

    /// <summary>In no particular order; -1 for none.</summary>
    public int FirstChildOf(int node) => _nodes[node].FirstChild;

    /// <inheritdoc cref="FirstChildOf"/>
    public int NextSiblingOf(int node) => _nodes[node].Next;

    public int ChildCountOf(int node) => _nodes[node].Children;

    /// <summary>Whether one of two nodes hangs from the other.</summary>
    public bool Joins(int a, int b) => ParentOf(a) == b || ParentOf(b) == a;

    /// <summary>Counts the changes, for what is worked out from the forest and kept.</summary>
    public long Version { get; private set; }

    /// <summary>Oldest first, so that no decision depends on the order in which they came to hang there.</summary>
    public List<int> ChildrenOf(int node) => ListChildren(node, []);

    /// <summary>The same, in a list that is used again.</summary>
    public List<int> ListChildren(int node, List<int> children)
    {
        children.Clear();
        for (var child = _nodes[node].FirstChild; child >= 0; child = _nodes[child].Next)
        {
            children.Add(child);
        }

        network.SortByOrder(children);
        return children;
    }

    /// <summary>
    /// Fills a list with a node and all below it, each after its parent. It stops when it has the most nodes wanted.
    /// </summary>
    public List<int> Subtree(int top, List<int> nodes, int most = int.MaxValue)
    {
        nodes.Clear();
        nodes.Add(top);
        for (var index = 0; index < nodes.Count; index++)
        {
            for (var child = _nodes[nodes[index]].FirstChild;
                child >= 0 && nodes.Count < most;
                child = _nodes[child].Next)
            {
                nodes.Add(child);
            }
        }

        return nodes;
    }

    /// <summary>
    /// Whether a node is the top, or hangs somewhere below it. It takes the time of the walk up or of the top's
    /// subtree, whichever is less.
    /// </summary>
    /// <param name="scratch">Room to work in.</param>
    public bool IsUnder(int node, int top, List<int> scratch)
    {
        for (var steps = 1; node >= 0 && node != top; node = ParentOf(node), steps++)
        {
            // No way up to the top is longer than its subtree is large.
            if (steps >= 32 && int.IsPow2(steps) && Subtree(top, scratch, most: steps).Count < steps)
            {
                return false;
            }
        }

        return node == top;
    }

    public void SetUplink(int node, Hop uplink)
    {
        ref var links = ref _nodes[node];
        Version++;
        if (drawing is not null && links.Uplink.To != uplink.To)
        {
            drawing.Draw(node, uplink.To);
        }

        if (links.Uplink.Exists)
        {
            _nodes[links.Uplink.To].Children--;
            _cost.Subtract(links.Uplink.Cost);
            if (links.Previous >= 0)
            {
                _nodes[links.Previous].Next = links.Next;
            }
            else
            {
                _nodes[links.Uplink.To].FirstChild = links.Next;
            }

            if (links.Next >= 0)
            {
                _nodes[links.Next].Previous = links.Previous;
            }
        }

        links.Uplink = uplink;
        if (uplink.Exists)
        {
            Link(node, ref links);
        }
    }

    /// <summary>Gives uplinks to nodes that have none, where no drawing is kept.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Plant(ReadOnlySpan<Member> members)
    {
        Version++;
        foreach (ref readonly var member in members)
        {
            _nodes[member.Node].Uplink = member.Uplink;
            Link(member.Node, ref _nodes[member.Node]);
        }
    }

    /// <summary>Gives a node a new parent, and reverses the path that led up from it to its former top.</summary>
    public void Rehang(int node, Hop uplink, int formerTop, List<int> changed)
    {
        while (true)
        {
            var old = UplinkOf(node);
            SetUplink(node, uplink);
            changed.Add(node);
            if (node == formerTop)
            {
                return;
            }

            (uplink, node) = (old with { To = node }, old.To);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Link(int node, ref Links links)
    {
        ref var parent = ref _nodes[links.Uplink.To];
        _cost.Add(links.Uplink.Cost);
        (links.Previous, links.Next, parent.FirstChild) = (-1, parent.FirstChild, node);
        parent.Children++;
        if (links.Next >= 0)
        {
            _nodes[links.Next].Previous = node;
        }
    }

    private record struct Links(Hop Uplink, int FirstChild, int Previous, int Next, int Children);
}
