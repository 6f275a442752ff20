namespace NetDaemon.Algorithms.Capacitated.State;

/// <summary>
/// Brings into the processor's cache what a repair at some nodes will read. A repair walks one subtree after another,
/// and would wait for memory at each step. Here all the subtrees take each step together.
/// </summary>
internal static class Surroundings
{
    public const int MostNodes = 64;

    private const int MostFetched = 512;
    private const int MostPerNode = 24;

    /// <param name="nodes">Any that the tree does not know is passed over.</param>
    public static void Prefetch(Clusters clusters, ReadOnlySpan<int> nodes)
    {
        Span<int> fetched = stackalloc int[Math.Min(MostFetched, MostPerNode * nodes.Length)];
        var (forest, count) = (clusters.Forest, 0);
        foreach (var node in nodes)
        {
            if (IsHeld(node))
            {
                clusters.Prefetch(node);
            }
        }

        foreach (var node in nodes)
        {
            if (IsHeld(node) && clusters[node] == NodeStatus.Member)
            {
                clusters.Prefetch(forest.ParentOf(node));
                clusters.PrefetchGate(clusters.TopOf(node));
                Fetch(forest.FirstChildOf(node), fetched);
            }
        }

        foreach (var node in nodes)
        {
            if (IsHeld(node) && clusters[node] == NodeStatus.Member)
            {
                clusters.MeshIndex?.Members.PrefetchBlock(clusters.TopOf(node));
            }
        }

        for (var index = 0; index < count; index++)
        {
            Fetch(forest.FirstChildOf(fetched[index]), fetched);
            Fetch(forest.NextSiblingOf(fetched[index]), fetched);
        }

        foreach (var node in nodes)
        {
            if (IsHeld(node) && clusters[node] == NodeStatus.Member)
            {
                clusters.MeshIndex?.Members.PrefetchSites(clusters.TopOf(node));
            }
        }

        bool IsHeld(int node) => (uint)node < (uint)clusters.NodeLimit;

        void Fetch(int node, Span<int> list)
        {
            if (node >= 0 && count < list.Length)
            {
                clusters.Prefetch(list[count++] = node);
            }
        }
    }
}
