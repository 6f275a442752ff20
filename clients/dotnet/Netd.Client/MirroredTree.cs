using NetDaemon.V1;

namespace NetDaemon.Client;

/// <summary>One tree at its mirror's revision. Its messages belong to the mirror, and are not to be changed.</summary>
public sealed class MirroredTree
{
    private readonly Dictionary<string, Placement> _placements = [];

    internal MirroredTree(TreeSpec spec) => Spec = spec.Clone();

    /// <summary>With its settings, and its lists of roots, sources, receivers and avoided nodes, up to date.</summary>
    public TreeSpec Spec { get; private set; }

    public TreeSummary Summary { get; private set; } = new();

    /// <summary>The attached and the waiting nodes. In a mirror of one node: that node and its children.</summary>
    public IReadOnlyDictionary<string, Placement> Placements => _placements;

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
            // Nothing more will be heard of a child that has moved away.
            if (change.State == PlacementState.Removed || (only != "" && change.Node != only && change.Parent != only))
            {
                _placements.Remove(change.Node);
            }
            else
            {
                _placements[change.Node] = change.PreviousParent == "" ? change : new(change) { PreviousParent = "" };
            }
        }
    }
}
