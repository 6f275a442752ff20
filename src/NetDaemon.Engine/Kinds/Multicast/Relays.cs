using NetDaemon.Engine.Trees;

namespace NetDaemon.Engine.Kinds.Multicast;

internal static class Relays
{
    /// <summary>Removes every node that is no member and has none below it. Linear in the tree's size.</summary>
    public static void RemoveSpare(TreePlacements placements, Func<int, bool> isMember)
    {
        var attached = placements.All().Where(held => held.Placement.IsAttached).ToList();
        var children = attached.CountBy(held => held.Placement.Parent).ToDictionary();
        var leaves = new Stack<int>(attached.Select(held => held.Node).Where(node => !children.ContainsKey(node)));
        while (leaves.TryPop(out var node))
        {
            if (!isMember(node))
            {
                (var parent, placements[node]) = (placements[node].Parent, default);
                if (parent >= 0 && --children[parent] == 0)
                {
                    leaves.Push(parent);
                }
            }
        }
    }
}
