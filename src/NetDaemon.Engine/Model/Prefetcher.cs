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

    public static string NodeOf(Event change) =>
        change.Join?.Node?.Id ?? (change.Leave ?? change.FailNode ?? change.RestoreNode)?.Id ?? "";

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
