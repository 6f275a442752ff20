using NetDaemon.V1;

namespace NetDaemon.LoadTest.Checking;

/// <summary>Holds a rebuilt capacitated tree to its constraints.</summary>
internal sealed class TreeConstraints(Constraints given, Topology topology)
{
    private readonly HashSet<string> _pinned = [.. given.Pinned.SelectMany(pin => (string[])[pin.A, pin.B])];

    // The tree's links as of the last audit, where they must not cross.
    private List<Stroke> _strokes = [];

    public bool HasPins => _pinned.Count > 0;

    /// <summary>Checks the rules that count something, on one node's way to its root.</summary>
    public void Check(TreeNode place)
    {
        if (place.Parent is { } parent && RuleAgainst(parent, topology.CostOfUplink(place), null) is { } rule)
        {
            throw Promise.Broken(Promise.Constrained, $"the place of {place.Node} is over {rule}");
        }
    }

    /// <summary>Checks the crossings and the pins.</summary>
    /// <param name="isUsable">Whether the tree may use a link between two nodes.</param>
    public void Audit(Dictionary<string, TreeNode> nodes, Func<NodePair, bool> isUsable)
    {
        _strokes = [.. nodes.Values.Where(place => given.NoCrossings && place.Parent is not null)
            .Select(place => StrokeOf(place.Node, place.Parent!.Node)).OrderBy(stroke => stroke.Least)];
        foreach (var (index, stroke) in _strokes.Index())
        {
            foreach (var other in _strokes.Skip(index + 1).TakeWhile(other => other.Least <= stroke.Greatest))
            {
                if (stroke.SurelyCrosses(other))
                {
                    throw Promise.Broken(Promise.Constrained, $"{stroke} crosses {other}");
                }
            }
        }

        // An end may wait because pins alone break a rule, and of two pins that cross, one counts as broken.
        foreach (var pin in given.Pinned.Where(isUsable))
        {
            if ((nodes[pin.A], nodes[pin.B]) is ({ IsAttached: true } a, { IsAttached: true } b)
                && a.Parent != b && b.Parent != a && !(given.NoCrossings && CrossesPin(StrokeOf(pin.A, pin.B))))
            {
                throw Promise.Broken(Promise.Constrained, $"the tree lacks the pin between {pin.A} and {pin.B}");
            }
        }
    }

    /// <summary>
    /// After an audit: whether a node that waits could surely hang from a parent. A pinned one cannot go alone.
    /// </summary>
    public bool SurelyAllow(Site site, TreeNode parent, double cost) =>
        !_pinned.Contains(site.Id) && RuleAgainst(parent, cost, site) is null
        && !(given.NoCrossings && _strokes.Exists(StrokeOf(site.Id, parent.Node).MayCross));

    private Stroke StrokeOf(string from, string to) =>
        new(topology.Sites[from], topology.Sites[to], topology.Network.Geometry);

    private bool CrossesPin(Stroke stroke) => given.Pinned.Any(pin => stroke.MayCross(StrokeOf(pin.A, pin.B)));

    /// <summary>The rule that a child of this parent breaks, or null.</summary>
    /// <param name="newcomer">Given where the child is not in the tree yet.</param>
    private string? RuleAgainst(TreeNode parent, double cost, Site? newcomer)
    {
        var (root, hops) = (parent, 1);
        for (; root.Parent is not null; root = root.Parent)
        {
            hops++;
        }

        var limits = given.ByRoot.GetValueOrDefault(root.Node, given.EachRoot);
        var children = parent.Children + (newcomer is null ? 0 : 1);
        var load = root.Load - root.Demand + (newcomer?.Demand ?? 0);

        // A distance may be rounded otherwise here than in the daemon.
        var mostCost = given.MaxLinkCost * (newcomer is null ? 1 + 1e-9 : 1 - 1e-9);
        return parent != root && given.HasMaxChildren && children > given.MaxChildren ? "max_children"
            : given.HasMaxHops && hops > given.MaxHops ? "max_hops"
            : given.HasMaxLinkCost && cost > mostCost ? "max_link_cost"
            : parent == root && limits is { HasMaxGates: true } && children > limits.MaxGates ? "max_gates"
            : limits is { HasMaxLoad: true } && load > Math.Round(limits.MaxLoad * 1e6) ? "max_load"
            : null;
    }
}
