using NetDaemon.Algorithms.Capacitated.State;

namespace NetDaemon.Algorithms.Capacitated;

/// <summary>
/// Takes back what a tree without constraints did about some failures or returns, once its network has taken those
/// back. The tree's decisions depend only on the parents, so it then decides as if nothing had happened.
/// </summary>
internal static class Rewinding
{
    private const int MostNodes = 512;

    /// <summary>Whether changes at some nodes and links can concern only a few nodes.</summary>
    public static bool StaysSmall(this LiveTree tree, IEnumerable<int> nodes, IEnumerable<(int A, int B)> links)
    {
        var (forest, left, subtree) = (tree.Clusters.Forest, MostNodes - tree.Waiting.EligibleCount, new List<int>());
        var children = links.Select(link =>
            forest.ParentOf(link.A) == link.B ? link.A : forest.ParentOf(link.B) == link.A ? link.B : -1);
        return !tree.Limits.Any && left >= 0 && nodes.Concat(children.Where(child => child >= 0)).All(node =>
            !tree.Clusters.Network.IsRoot(node) && tree.Clusters[node] != NodeStatus.Root
                && (left -= forest.Subtree(node, subtree, MostNodes + 1).Count) >= 0);
    }

    /// <param name="nodes">All whose state or place has changed. None is a root.</param>
    /// <param name="formerUplinkOf">Gives no hop for a node that waited.</param>
    public static void Rewind(this LiveTree tree, IReadOnlyCollection<int> nodes, Func<int, Hop> formerUplinkOf)
    {
        var clusters = tree.Clusters;
        var loose = nodes.Union(nodes.SelectMany(clusters.Forest.ChildrenOf)).ToList();
        loose.FindAll(node => clusters.Forest.ParentOf(node) >= 0).ForEach(clusters.Detach);
        foreach (var node in nodes)
        {
            tree.Repair.Withdraw(node);
            if (formerUplinkOf(node).Exists)
            {
                tree.Admit(node);
            }
            else
            {
                tree.Waiting.Add(node);
            }
        }

        tree.Hang([.. loose.Select(node => (node, Uplink: formerUplinkOf(node))).Where(step => step.Uplink.Exists)]);
        clusters.Changed.Clear();
        clusters.NewlyAttached.Clear();
        clusters.GainedSpare.Clear();
    }
}
