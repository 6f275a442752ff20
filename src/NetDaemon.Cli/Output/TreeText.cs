using NetDaemon.V1;

namespace NetDaemon.Cli.Output;

/// <summary>A whole tree, drawn for people.</summary>
internal static class TreeText
{
    // Beyond this depth a line names its parent instead of moving further right.
    private const int DeepestIndent = 32;

    public static void Print(ulong revision, TreeDelta tree)
    {
        var name = tree.Tree.Length > 0 ? $"tree {tree.Tree}" : "tree";
        Text.PrintLines(Lines(tree).Prepend($"{name} at revision {revision}: {DeltaText.Summary(tree.Summary)}"));
    }

    /// <summary>The branches, and then the nodes that wait.</summary>
    public static IEnumerable<string> Lines(TreeDelta tree) => Branches(tree).Concat(tree.Changes
        .Where(change => change.State == PlacementState.Unattached)
        .Select(change => $"{change.Node} waits: {DeltaText.Reason(change)}"));

    private static IEnumerable<string> Branches(TreeDelta tree)
    {
        var children = tree.Changes.Where(change => change.State == PlacementState.Attached)
            .ToLookup(change => change.Parent);
        var pending = new Stack<(Placement Placement, string Lead, string Indent, int Depth)>(
            children[""].Reverse().Select(root => (root, "", "", 0)));
        while (pending.TryPop(out var next))
        {
            var (placement, lead, indent, depth) = next;
            yield return lead + placement.Node + (depth > DeepestIndent ? $" -> {placement.Parent}" : "")
                + (placement.Link.Length > 0 ? $"  ({placement.Link})" : "");
            foreach (var (fromLast, child) in children[placement.Node].Reverse().Index())
            {
                var further = depth >= DeepestIndent ? "" : fromLast == 0 ? "   " : "│  ";
                pending.Push((child, indent + (fromLast == 0 ? "└─ " : "├─ "), indent + further, depth + 1));
            }
        }
    }
}
