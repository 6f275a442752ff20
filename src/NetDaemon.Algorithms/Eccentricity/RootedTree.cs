using NetDaemon.Algorithms.Graphs;

namespace NetDaemon.Algorithms.Eccentricity;

/// <summary>The piece of a forest that holds one node, hung from that node.</summary>
/// <param name="Nodes">Each after its parent.</param>
/// <param name="ParentEdge">By node; -1 for the root, and outside the piece.</param>
/// <param name="Depth">By node, its distance from the root; negative infinity outside the piece.</param>
internal sealed record RootedTree(List<int> Nodes, int[] ParentEdge, double[] Depth)
{
    /// <param name="forest">By edge, whether the forest has it.</param>
    public static RootedTree Of(EccentricityProblem problem, bool[] forest, int root)
    {
        var count = problem.Graph.NodeCount;
        var tree = new RootedTree([root], Arrays.Filled(count, -1), Arrays.Filled(count, double.NegativeInfinity));
        tree.Depth[root] = 0;
        for (var index = 0; index < tree.Nodes.Count; index++)
        {
            var node = tree.Nodes[index];
            foreach (var (to, edge) in problem.Graph.ArcsFrom(node))
            {
                if (forest[edge] && !tree.Holds(to))
                {
                    (tree.ParentEdge[to], tree.Depth[to]) = (edge, tree.Depth[node] + problem.Lengths[edge]);
                    tree.Nodes.Add(to);
                }
            }
        }

        return tree;
    }

    public bool Holds(int node) => Depth[node] >= 0;

    public int ParentOf(int node, Graph graph) => graph.Edges[ParentEdge[node]].Other(node);
}
