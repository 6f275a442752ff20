using System.Runtime.InteropServices;

namespace NetDaemon.Engine.Model;

internal static class Prefetcher
{
    private const int Stride = 64;
    private const int WorthIt = 8;

    /// <summary>The items, with the nodes that they name fetched a stride ahead, where there are many.</summary>
    /// <param name="name">Adds the ids of an item's nodes to a list.</param>
    public static IEnumerable<T> Prefetching<T>(this IList<T> items, Topology topology, Action<T, List<string>> name)
    {
        return items.Count < WorthIt ? items : Warmed();

        IEnumerable<T> Warmed()
        {
            for (var index = 0; index < items.Count; index++)
            {
                FetchAhead(items, index, topology, name);
                yield return items[index];
            }
        }
    }

    /// <summary>The same for a loop that counts: it comes before each item.</summary>
    public static void FetchAhead<T>(IList<T> items, int index, Topology topology, Action<T, List<string>> name)
    {
        if (index % Stride == 0 && items.Count - index >= WorthIt)
        {
            List<string> ids = new(2 * Stride);
            for (var ahead = index; ahead < Math.Min(index + Stride, items.Count); ahead++)
            {
                name(items[ahead], ids);
            }

            topology.Nodes.Prefetch(CollectionsMarshal.AsSpan(ids));
        }
    }
}
