using NetDaemon.Algorithms.Graphs;

namespace NetDaemon.Algorithms.Routing;

/// <summary>
/// Most nodes of a backbone have just two links. A path has no choice to make there, so a search need not queue it:
/// it goes on by the other link.
/// </summary>
internal static class Corridors
{
    /// <summary>
    /// A search queues a path after this many edges, or a chain could be walked once for each way in.
    /// </summary>
    public const int LongestStep = 16;

    /// <summary>Replaces an arc by the next one, if its end has only its own edge and that one to leave by.</summary>
    public static bool TryPassThrough(this Graph graph, ref Arc arc)
    {
        if (graph.ArcsFrom(arc.To) is [var one, var other] && (one.Edge == arc.Edge || other.Edge == arc.Edge))
        {
            arc = one.Edge == arc.Edge ? other : one;
            return true;
        }

        return false;
    }

    /// <summary>Adds, last first, the edges of a step from one node to another.</summary>
    public static void TraceBack(this Graph graph, int start, int lastEdge, int end, List<int> edges)
    {
        for (var (edge, node) = (lastEdge, end); ;)
        {
            edges.Add(edge);
            if ((node = graph.Edges[edge].Other(node)) == start)
            {
                return;
            }

            var arcs = graph.ArcsFrom(node);
            edge = arcs[0].Edge == edge ? arcs[1].Edge : arcs[0].Edge;
        }
    }
}
