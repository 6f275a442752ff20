namespace NetDaemon.Algorithms.Eccentricity;

/// <summary>A tree that holds every member, and whose leaves are all members.</summary>
/// <param name="Uses">By edge.</param>
internal sealed record SharedTree(bool[] Uses, double Eccentricity)
{
    /// <summary>Those that it uses.</summary>
    public List<int> Edges { get; private init; } = [];

    /// <summary>What the members need of a forest; null where it does not join them all. O(n + m).</summary>
    public static SharedTree? Within(EccentricityProblem problem, bool[] forest)
    {
        var tree = RootedTree.Of(problem, forest, problem.Sources[0]);
        if (!problem.Members.All(tree.Holds))
        {
            return null;
        }

        // From each node, the way down to its farthest source and to its farthest receiver.
        var (toSource, toReceiver) = (Marked(problem.Sources), Marked(problem.Receivers));
        var (uses, edges, eccentricity) = (new bool[problem.Lengths.Length], new List<int>(), 0.0);
        for (var index = tree.Nodes.Count - 1; index > 0; index--)
        {
            var node = tree.Nodes[index];
            var (edge, parent) = (tree.ParentEdge[node], tree.ParentOf(node, problem.Graph));
            var (source, receiver) = (toSource[node] + problem.Lengths[edge], toReceiver[node] + problem.Lengths[edge]);
            if (source >= 0 || receiver >= 0)
            {
                uses[edge] = true;
                edges.Add(edge);
            }

            eccentricity = Math.Max(eccentricity, Math.Max(source + toReceiver[parent], receiver + toSource[parent]));
            toSource[parent] = Math.Max(toSource[parent], source);
            toReceiver[parent] = Math.Max(toReceiver[parent], receiver);
        }

        return new SharedTree(uses, eccentricity) { Edges = edges };

        double[] Marked(int[] members)
        {
            var ways = Arrays.Filled(problem.Graph.NodeCount, double.NegativeInfinity);
            Array.ForEach(members, member => ways[member] = 0);
            return ways;
        }
    }
}
