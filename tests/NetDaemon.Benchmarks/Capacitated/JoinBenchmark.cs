using NetDaemon.Algorithms.Capacitated;
using NetDaemon.Algorithms.Capacitated.Search;
using NetDaemon.Algorithms.Numerics;
using NetDaemon.Testing.Capacitated;

namespace NetDaemon.Benchmarks.Capacitated;

internal sealed class JoinBenchmark : IBenchmark
{
    private const int Rounds = 7;
    private const int JoinsInRound = 1000;
    private static readonly Rules Rules = new(new(20 * Millionths.One));

    public string Name => "joins";

    public string Description => "A join on a large mesh, by scalar scan, vectorised scan and index";

    public Task RunAsync()
    {
        (string Name, (double, double)[]? Points)[] sets =
            [("uniform 100,000", PointSets.Uniform(100_000)), ("pla85900", PointSets.Tsplib("tsplib/pla85900.tsp"))];
        Measure.Header("Points", "Rule", "Scalar scan", "Vectorised", "Indexed");
        foreach (var (name, points) in sets.Where(set => set.Points is not null))
        {
            foreach (var (label, rule) in
                new[] { ("CFOD", JoinRule.ClosestFeasibleOrDirect), ("BSA", JoinRule.BestSavings) })
            {
                var times = Compare(points!, Rules with { Join = rule });
                var indexed = times[1..].Select(time => $"{Measure.Show(time)} ({times[0] / time:G3}×)");
                Measure.Row([name, label, Measure.Show(times[0]), .. indexed]);
            }
        }

        return Task.CompletedTask;
    }

    /// <summary>A fifth of the nodes leave, and new ones join where those were.</summary>
    private static double[] Compare((double X, double Y)[] points, Rules rules)
    {
        var network = PlainNetwork.MeshOf(points);
        LiveTree[] trees = [new LiveTree(network, rules with { ScanLimit = int.MaxValue }), network.Build(rules)];
        var leaving = Enumerable.Range(1, points.Length - 1).ToArray();
        new Random(2).Shuffle(leaving);
        leaving = leaving[..(points.Length / 5)];
        Array.ForEach(leaving, node => network.Leave(node, trees[1]));
        network.Nodes.ForEach(trees[0].Admit);
        trees[0].Install(network.Nodes[1..].ConvertAll(node => (node, trees[1].Clusters.Forest.UplinkOf(node))));

        var rounds = leaving.Take((Rounds + 1) * JoinsInRound)
            .Select(node => network.Add(points[node].X, points[node].Y))
            .Chunk(JoinsInRound)
            .ToArray();
        Array.ForEach(trees, tree => tree.Clusters.Grow());
        WarmUp(rules);
        var round = -1;
        var times = Measure.Medians(Rounds, Scalar, () => Joins(trees[0]), () => Joins(trees[1]));
        return trees[0].Clusters.Forest.Cost == trees[1].Clusters.Forest.Cost
            ? times
            : throw new InvalidOperationException("The trees differ.");

        double Scalar()
        {
            var (scan, nodes) = (new ScalarScan(network, trees[0]), rounds[++round]);
            var (uplink, takenOver) = trees[0].Finder.ForJoin(Admitted(nodes[0]));
            return scan.Pick(nodes[0]) == (takenOver.Exists ? takenOver : uplink).To
                ? Measure.Seconds(() => Array.ForEach(nodes, node => scan.Pick(node))) / JoinsInRound
                : throw new InvalidOperationException("The scalar scan picks another parent.");
        }

        int Admitted(int node)
        {
            trees[0].Admit(node);
            return node;
        }

        double Joins(LiveTree tree) =>
            Measure.Seconds(() => Array.ForEach(rounds[round], node => PlainNetwork.Join(tree, node))) / JoinsInRound;
    }

    /// <summary>Gives the compiler the time and the calls to optimise a join, as a running daemon does.</summary>
    private static void WarmUp(Rules rules)
    {
        for (var seed = 0; seed < 20; seed++)
        {
            var network = PlainNetwork.MeshOf(PointSets.Uniform(1));
            var tree = network.Build(rules);
            Array.ForEach(
                PointSets.Uniform(5000, seed), point => PlainNetwork.Join(tree, network.Add(point.X, point.Y)));
            Thread.Sleep(50);
        }
    }
}
