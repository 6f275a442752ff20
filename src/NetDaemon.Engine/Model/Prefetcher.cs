using NetDaemon.V1;

namespace NetDaemon.Engine.Model;

/// <summary>Brings the nodes that a list names into the processor's cache, a stride ahead of a loop over it.</summary>
internal static class Prefetcher
{
    public const int Stride = 32;

    private const int WorthIt = 4;

    /// <summary>Comes before each event.</summary>
    public static void FetchAhead(IList<Event> events, int index, Topology topology) =>
        FetchAhead(events, index, topology, NodeOf);

    /// <summary>Comes before each item.</summary>
    public static void FetchAhead<T>(IList<T> items, int index, Topology topology, Func<T, string> nodeOf)
    {
        if (index % Stride == 0 && items.Count - index >= WorthIt)
        {
            Fetch(items, index, topology, nodeOf);
        }
    }

    /// <summary>Some slots, with their ids fetched ahead, and that of one more node for each, or of -1.</summary>
    public static IEnumerable<int> FetchingAhead(int[] nodes, Topology topology, Func<int, int> otherOf)
    {
        for (var index = 0; index < nodes.Length; index++)
        {
            if (index % Stride == 0)
            {
                FetchIds(nodes.AsSpan(index, Math.Min(Stride, nodes.Length - index)), topology, otherOf);
            }

            yield return nodes[index];
        }
    }

    public static string NodeOf(Event change) =>
        change.Join?.Node?.Id ?? (change.Leave ?? change.FailNode ?? change.RestoreNode)?.Id ?? "";

    private static void FetchIds(ReadOnlySpan<int> nodes, Topology topology, Func<int, int> otherOf)
    {
        Span<int> named = stackalloc int[2 * nodes.Length];
        for (var index = 0; index < nodes.Length; index++)
        {
            (named[2 * index], named[(2 * index) + 1]) = (nodes[index], otherOf(nodes[index]));
        }

        topology.Nodes.PrefetchIds(named);
    }

    private static void Fetch<T>(IList<T> items, int first, Topology topology, Func<T, string> nodeOf)
    {
        Span<int> hashes = stackalloc int[Math.Min(Stride, items.Count - first)];
        for (var index = 0; index < hashes.Length; index++)
        {
            hashes[index] = nodeOf(items[first + index]).GetHashCode();
        }

        topology.Nodes.Prefetch(hashes);
    }
}
