using NetDaemon.Algorithms.Graphs;

namespace NetDaemon.Algorithms;

/// <summary>A tree over some of the nodes of a <see cref="WeightedGraph"/>.</summary>
public sealed class GraphTree
{
    internal GraphTree(Graph graph, int root, int[] parentEdges, double objective)
    {
        (Root, Objective, ParentEdges) = (root, objective, parentEdges.AsReadOnly());
        Parents = [.. parentEdges.Select((edge, node) => edge < 0 ? -1 : graph.Edges[edge].Other(node))];
    }

    public int Root { get; }

    /// <summary>What the tree's kind optimises.</summary>
    public double Objective { get; }

    /// <summary>By node; -1 for the root, and for a node outside the tree.</summary>
    public IReadOnlyList<int> Parents { get; }

    /// <summary>By node, the number of the edge to its parent, or -1.</summary>
    public IReadOnlyList<int> ParentEdges { get; }

    public bool Contains(int node) => node == Root || Parents[node] >= 0;
}
