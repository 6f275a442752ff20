namespace NetDaemon.Algorithms.Steiner;

/// <summary>One thread's ways to come by further trees, each of which is a local optimum.</summary>
internal sealed class Explorer
{
    private const double LeastNoise = 0.1;
    private const double MostNoise = 6;
    private const double StepsPerEdgeAmongFew = 2000;

    private readonly SteinerProblem _problem;
    private readonly Random _random;
    private readonly Effort _effort;
    private readonly PathHeuristic _heuristic;

    public Explorer(SteinerProblem problem, SteinerTree start, Random random, Effort effort)
    {
        (_problem, _random, _effort) = (problem, random, effort);
        Search = new LocalSearch(problem, start, effort);
        _heuristic = new PathHeuristic(Search.Tree, effort);
    }

    public LocalSearch Search { get; }

    /// <summary>A terminal that a tree can be grown from.</summary>
    public int AnyRoot() =>
        _problem.Graph.HasDirectedEdges ? _problem.Root : _problem.Terminals[_random.Next(_problem.Terminals.Length)];

    /// <summary>A tree from the true weights. Null where the effort was spent first, as with the next.</summary>
    public SteinerTree? Fresh() => Build(_problem.Weights, _problem.Root);

    /// <summary>A tree from weights with noise. Under a limit, delay gets a random price as well.</summary>
    public SteinerTree? Noisy()
    {
        var (weights, factors) = (new double[_problem.Weights.Length], RegionalFactors());
        var price = _problem.AnyDelayPrice(_random);
        for (var edge = 0; edge < weights.Length; edge++)
        {
            var (a, b, _) = _problem.Graph.Edges[edge];
            weights[edge] = (_problem.Weights[edge] * (factors[a] + factors[b]) / 2)
                + (price * (_problem.Delays?[edge] ?? 0));
        }

        _effort.Steps += 4 * weights.Length;
        return Build(weights, AnyRoot());
    }

    /// <summary>
    /// The best of a short search among a tree's edges and some others, where moves are much quicker.
    /// </summary>
    /// <param name="startsAfresh">Whether to build a new tree there, or to start from the given one.</param>
    public SteinerTree Among(SteinerTree tree, IEnumerable<int> others, bool startsAfresh)
    {
        int[] edges = [.. tree.Edges.Union(others)];
        var part = _problem.Within(edges);
        _effort.Steps += 16L * edges.Length;
        var start = tree with { Edges = [.. Enumerable.Range(0, tree.Edges.Length)] };
        var inner = new Explorer(part, start, _random, _effort);
        start = (startsAfresh ? inner.Noisy() : null) ?? start;

        var (first, steps) = (_effort.Steps, StepsPerEdgeAmongFew * (tree.Edges.Length + 1));
        var annealing = new Annealing(inner.Search, start, _random);
        while (_effort.Steps < first + steps && !_effort.IsSpent)
        {
            annealing.Advance((_effort.Steps - first) / steps);
        }

        var found = annealing.Best;
        return Improved(found with { Edges = Array.ConvertAll(found.Edges, edge => edges[edge]) }, looksFar: false);
    }

    public SteinerTree Improved(SteinerTree tree, bool looksFar)
    {
        Search.Tree.Load(tree);
        Search.Descend(looksFar);
        return Search.Tree.ToTree();
    }

    /// <summary>
    /// A random factor for each node, which is the same within regions of a random size. Noise on single edges evens
    /// out along a long path, and so would never change its course.
    /// </summary>
    private double[] RegionalFactors()
    {
        var (factors, noise) = (new double[_problem.Graph.NodeCount], AnyScale(LeastNoise, MostNoise));
        var centres = Enumerable.Range(0, (int)AnyScale(_problem.Terminals.Length, factors.Length))
            .Select(_ => _random.Next(factors.Length));
        List<int> reached = [.. centres.Union([_problem.Root])];
        reached.ForEach(centre => factors[centre] = 1 + (noise * _random.NextDouble()));
        for (var index = 0; index < reached.Count; index++)
        {
            foreach (var (to, _) in _problem.Graph.ArcsFrom(reached[index]))
            {
                if (factors[to] == 0)
                {
                    factors[to] = factors[reached[index]];
                    reached.Add(to);
                }
            }
        }

        return factors;
    }

    /// <summary>A random number whose logarithm is spread evenly.</summary>
    private double AnyScale(double least, double most) => least * Math.Pow(most / least, _random.NextDouble());

    private SteinerTree? Build(double[] weights, int first) =>
        _heuristic.TryBuild(weights, first) ? Improved(Search.Tree.ToTree(), looksFar: false) : null;
}
