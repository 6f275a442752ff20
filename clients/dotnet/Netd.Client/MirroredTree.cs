using NetDaemon.V1;

namespace NetDaemon.Client;

/// <summary>One tree at its mirror's revision. Its messages belong to the mirror, and are not to be changed.</summary>
public sealed class MirroredTree
{
    private readonly Dictionary<string, Placement> _placements = [];

    // Made at the first question, and kept up from then on.
    private Dictionary<string, SortedSet<string>>? _children;

    internal MirroredTree(TreeSpec spec) => Spec = spec.Clone();

    /// <summary>With its settings, and its lists of roots, sources, receivers and avoided nodes, up to date.</summary>
    public TreeSpec Spec { get; private set; }

    public TreeSummary Summary { get; private set; } = new();

    /// <summary>The attached and the waiting nodes. In a mirror of one node: that node and its children.</summary>
    public IReadOnlyDictionary<string, Placement> Placements => _placements;

    /// <summary>The placements whose parent is this node, in the order of their ids.</summary>
    public IReadOnlyList<Placement> Children(string node)
    {
        if (_children is null)
        {
            _children = [];
            foreach (var placement in _placements.Values)
            {
                Index(placement);
            }
        }

        return _children.TryGetValue(node, out var children) ? [.. children.Select(child => _placements[child])] : [];
    }

    /// <summary>The node's placement, then its parent's, and so on, as far as the mirror holds them.</summary>
    public IReadOnlyList<Placement> WayToRoot(string node)
    {
        List<Placement> way = [];
        for (var id = node; _placements.TryGetValue(id, out var step); id = step.Parent)
        {
            way.Add(step);
        }

        return way;
    }

    /// <param name="only">The node that the watch is filtered by, or empty.</param>
    internal void Install(TreeDelta delta, string only)
    {
        Summary = delta.Summary;
        if (delta.UpdatedSpec is { } updated)
        {
            Spec = Role.WithListsOf(Spec, updated);
        }

        if (delta.Members is { } members)
        {
            Parts.ChangeLists(Spec, members);
        }

        foreach (var change in delta.Changes)
        {
            Unindex(change.Node);

            // Nothing more will be heard of a child that has moved away.
            if (change.State == PlacementState.Removed || (only != "" && change.Node != only && change.Parent != only))
            {
                _placements.Remove(change.Node);
            }
            else
            {
                _placements[change.Node] = change.PreviousParent == "" ? change : new(change) { PreviousParent = "" };
                Index(change);
            }
        }
    }

    private void Index(Placement placement)
    {
        if (_children is not null && placement.Parent != "")
        {
            var siblings = _children.GetValueOrDefault(placement.Parent) ?? new(StringComparer.Ordinal);
            siblings.Add(placement.Node);
            _children[placement.Parent] = siblings;
        }
    }

    private void Unindex(string node)
    {
        if (_children is not null && _placements.TryGetValue(node, out var held)
            && _children.TryGetValue(held.Parent, out var siblings) && siblings.Remove(node) && siblings.Count == 0)
        {
            _children.Remove(held.Parent);
        }
    }
}
