using NetDaemon.Algorithms.Graphs;

namespace NetDaemon.Algorithms.Connectivity;

/// <summary>
/// What the failure of any one edge or node cuts off from a root: bridges and articulation points by one depth-first
/// search with low points (Hopcroft and Tarjan). Exact; O(n + m).
/// </summary>
/// <param name="Reached">All that is connected to the root while nothing fails.</param>
/// <param name="Bridges">Each bridge, with what lies behind it.</param>
/// <param name="BehindNode">By node, what its failure cuts off, the node itself not counted.</param>
internal sealed record CutPoints(
    NodeTotals Reached, List<(int Edge, NodeTotals Behind)> Bridges, NodeTotals[] BehindNode)
{
    public static CutPoints Find(
        Graph graph, int root, ReadOnlySpan<NodeTotals> totals, CancellationToken cancellation = default)
    {
        var (below, behindNode) = (totals.ToArray(), new NodeTotals[graph.NodeCount]);
        List<(int, NodeTotals)> bridges = [];

        // A node's low point is the earliest entry that its subtree has an edge to. Entries count from 1.
        var visits = new (int Entry, int Low, int ArcsRead)[graph.NodeCount];
        var path = new Stack<Arc>([new Arc(root, -1)]);
        var entries = 1;
        visits[root] = (entries, entries, 0);
        while (true)
        {
            var (node, edgeAbove) = path.Peek();
            ref var visit = ref visits[node];
            if (visit.ArcsRead < graph.ArcsFrom(node).Length)
            {
                var arc = graph.ArcsFrom(node)[visit.ArcsRead++];
                if (visits[arc.To].Entry == 0)
                {
                    visits[arc.To] = (++entries, entries, 0);
                    path.Push(arc);
                }
                else if (arc.Edge != edgeAbove)
                {
                    visit.Low = Math.Min(visit.Low, visits[arc.To].Entry);
                }

                continue;
            }

            if (node == root)
            {
                return new CutPoints(below[root], bridges, behindNode);
            }

            cancellation.ThrowIfCancellationRequested();
            path.Pop();
            var parent = path.Peek().To;
            below[parent] += below[node];
            visits[parent].Low = Math.Min(visits[parent].Low, visit.Low);
            if (visit.Low >= visits[parent].Entry)
            {
                behindNode[parent] += below[node];
            }

            if (visit.Low > visits[parent].Entry)
            {
                bridges.Add((edgeAbove, below[node]));
            }
        }
    }
}
