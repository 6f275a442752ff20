using NetDaemon.Algorithms.Graphs;
using NetDaemon.Algorithms.Steiner;

namespace NetDaemon.Algorithms.Tests.Steiner;

/// <summary>Seeded Steiner problems, and what brute force says of them.</summary>
internal static class SmallProblems
{
    /// <summary>By its seed, it has directed edges, a limit on the delay, and weights that tie or are 0.</summary>
    public static SteinerProblem Of(int seed, int nodes, int edgeCount)
    {
        var random = new Random(seed);
        var edges = Enumerable.Range(1, edgeCount).Select(number =>
        {
            // The first edges make a tree from node 0, so every node can be reached.
            var b = number < nodes ? number : random.Next(nodes);
            var a = number < nodes ? random.Next(b) : (b + random.Next(1, nodes)) % nodes;
            return new Edge(a, b, Directed: seed % 2 == 1 && random.Next(3) == 0);
        });
        var graph = new Graph(nodes, [.. edges]);
        var weights = Values(() => seed % 5 < 2 ? random.Next(4) : 1 + (9 * random.NextDouble()));
        var terminals = random.GetItems([.. Enumerable.Range(0, nodes)], random.Next(2, nodes));
        var delays = seed % 3 == 0 ? Values(() => random.Next(6)) : null;
        var needed = delays is null ? 0 : terminals.Max(ShortestPaths.From(graph, delays, [0]).Distance.ElementAt);
        return new SteinerProblem(graph, weights, 0, terminals, delays, needed + random.Next(4));

        double[] Values(Func<double> next) => [.. Enumerable.Range(0, edgeCount).Select(_ => next())];
    }

    /// <summary>The shortest-path heuristic's tree, for some other weights if they are given.</summary>
    public static SteinerTree FirstTree(this SteinerProblem problem, double[]? weights = null)
    {
        var tree = new WorkingTree(problem, new SteinerTree([], 0));
        Assert.True(new PathHeuristic(tree, new Effort(_ => 0)).TryBuild(weights ?? problem.Weights, problem.Root));
        return tree.ToTree();
    }

    /// <summary>A tree that prefers the heavy edges.</summary>
    public static SteinerTree PoorTree(this SteinerProblem problem) =>
        problem.FirstTree([.. problem.Weights.Select(weight => 1 / (1 + (weight * weight)))]);

    /// <summary>Tries every set of edges.</summary>
    public static double Optimum(this SteinerProblem problem) => Enumerable.Range(0, 1 << problem.Weights.Length)
        .Where(set => int.PopCount(set) < problem.Graph.NodeCount)
        .Select(set => Enumerable.Range(0, problem.Weights.Length).Where(edge => (set >> edge & 1) == 1).ToArray())
        .Where(edges => ParentsIn(problem, edges) is not null)
        .Min(edges => edges.Sum(edge => problem.Weights[edge]));

    /// <summary>Checks a tree, and gives each of its nodes' parents.</summary>
    public static Dictionary<int, int> Checked(this SteinerProblem problem, SteinerTree tree)
    {
        var parents = ParentsIn(problem, tree.Edges);
        Assert.NotNull(parents);
        Assert.Equal(tree.Edges.Length + 1, parents.Count);
        Assert.All(parents.Keys.Except(parents.Values), leaf => Assert.True(problem.IsTerminal[leaf]));
        Assert.Equal(tree.Edges.Sum(edge => problem.Weights[edge]), tree.Weight, 1e-9);
        return parents;
    }

    /// <summary>Null unless the edges lead to every terminal in time.</summary>
    private static Dictionary<int, int>? ParentsIn(SteinerProblem problem, int[] edges)
    {
        Dictionary<int, (int Parent, double Delay)> reached = new() { [problem.Root] = (-1, 0) };
        for (var count = 0; count != reached.Count;)
        {
            count = reached.Count;
            foreach (var edge in edges)
            {
                var (a, b, isDirected) = problem.Graph.Edges[edge];
                var (from, to) = isDirected || reached.ContainsKey(a) ? (a, b) : (b, a);
                if (reached.TryGetValue(from, out var above))
                {
                    reached.TryAdd(to, (from, above.Delay + (problem.Delays?[edge] ?? 0)));
                }
            }
        }

        return problem.Terminals.All(node => reached.TryGetValue(node, out var way) && way.Delay <= problem.MostDelay)
            ? reached.ToDictionary(node => node.Key, node => node.Value.Parent)
            : null;
    }
}
