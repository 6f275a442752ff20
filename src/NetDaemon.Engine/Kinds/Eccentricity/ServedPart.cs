using NetDaemon.Algorithms.Eccentricity;
using NetDaemon.Algorithms.Graphs;
using NetDaemon.Engine.Kinds.Multicast.Caches;
using NetDaemon.Engine.Model;
using NetDaemon.Engine.Trees;
using NetDaemon.V1;

namespace NetDaemon.Engine.Kinds.Eccentricity;

/// <summary>
/// In a split network a tree serves, of the parts that hold a source, the one with the most receivers. A tie goes to
/// the source that is earlier in the list.
/// </summary>
internal static class ServedPart
{
    /// <summary>Stands in for an infinite length, which would look like no path. Its sums stay finite.</summary>
    public const double Endless = 1e300;

    /// <summary>The members of the part, in the view's dense topology; null where no source is up.</summary>
    public static EccentricityProblem? Of(TreeDefinition definition, LinkView view, MulticastWork work)
    {
        var dense = work.Dense(view);
        var (sources, receivers) = (Up(Role.Sources), Up(Role.Receivers));
        if (sources.Length == 0)
        {
            return null;
        }

        var parts = work.Derived(dense, sizeof(int), () => PartsOf(dense.Graph));
        var receiversIn = receivers.CountBy(parts.Find).ToDictionary();
        var served = sources.Select(parts.Find).MaxBy(receiversIn.GetValueOrDefault);
        return new EccentricityProblem(
            dense.Graph,
            work.Derived(
                (view, Endless),
                sizeof(double),
                () => Array.ConvertAll(work.Weights(view), length => Math.Min(length, Endless))),
            Array.FindAll(sources, source => parts.Find(source) == served),
            Array.FindAll(receivers, receiver => parts.Find(receiver) == served));

        int[] Up(Role role) => [.. definition[role].InOrder.Select(dense.NumberOf).Where(number => number >= 0)];
    }

    /// <summary>
    /// Whether a tree that still works may have to take in waiting members, or to move over to them. It searches
    /// only the parts that those are in.
    /// </summary>
    public static bool MayChange(Tree tree, LinkView view, Topology topology)
    {
        var (sources, receivers) = (tree.Definition[Role.Sources].InOrder, tree.Definition[Role.Receivers].InOrder);
        var served = receivers.Count(receiver => tree.Placements[receiver].IsAttached);
        if (sources.Any(IsStranded) && receivers.Count(IsStranded) >= served)
        {
            return true;
        }

        var seen = sources.Concat(receivers).Where(IsStranded).ToHashSet();
        var queue = new Queue<int>(seen);
        while (queue.TryDequeue(out var node) && !tree.Placements[node].IsAttached)
        {
            foreach (var slot in topology.LinksAt(node))
            {
                ref readonly var link = ref topology.Links[slot];
                if (view.Leads(link, node, topology) && seen.Add(link.Other(node)))
                {
                    queue.Enqueue(link.Other(node));
                }
            }
        }

        return seen.Any(node => tree.Placements[node].IsAttached);

        bool IsStranded(int member) => tree.Placements[member].IsWaiting && topology.Nodes[member].IsUp;
    }

    private static UnionFind PartsOf(Graph graph)
    {
        var parts = new UnionFind(graph.NodeCount);
        foreach (var edge in graph.Edges)
        {
            parts.Union(edge.A, edge.B);
        }

        return parts;
    }
}
