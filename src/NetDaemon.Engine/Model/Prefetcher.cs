using System.Runtime.InteropServices;

namespace NetDaemon.Engine.Model;

internal static class Prefetcher
{
    private const int Stride = 64;

    /// <summary>The items, with the nodes that they name fetched a stride ahead, where there are many.</summary>
    /// <param name="name">Adds the ids of an item's nodes to a list.</param>
    public static IEnumerable<T> Prefetching<T>(this IList<T> items, Topology topology, Action<T, List<string>> name)
    {
        return items.Count < Stride ? items : Warmed();

        IEnumerable<T> Warmed()
        {
            List<string> ids = [];
            for (var index = 0; index < items.Count; index++)
            {
                if (index % Stride == 0)
                {
                    ids.Clear();
                    for (var ahead = index; ahead < Math.Min(index + Stride, items.Count); ahead++)
                    {
                        name(items[ahead], ids);
                    }

                    topology.Nodes.Prefetch(CollectionsMarshal.AsSpan(ids));
                }

                yield return items[index];
            }
        }
    }
}
