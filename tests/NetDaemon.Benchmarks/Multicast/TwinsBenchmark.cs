using NetDaemon.Algorithms.Graphs;
using NetDaemon.Engine;
using NetDaemon.Engine.Model;
using NetDaemon.Engine.Queries;
using static NetDaemon.Testing.MakeMulticast;

namespace NetDaemon.Benchmarks.Multicast;

/// <summary>Each trial cuts and restores a link of the pair, which mends after both. In processor time.</summary>
internal sealed class TwinsBenchmark : IBenchmark
{
    private const int Trials = 20;

    public string Name => "twins";

    public string Description => "A live-live pair: its weight, and the time to build, repair and mend it";

    public Task RunAsync()
    {
        Measure.Header(
            "Network", "Receivers", "Weight ÷ one tree's", "Building", "A cut", "Longest step", "Most steps");
        if (World.Load() is { } world)
        {
            Array.ForEach([20, 200], receivers => Run("World backbone", world.Graph, world.Kilometres, receivers));
        }

        foreach (var (nodes, receivers) in new[] { (300, 20), (300, 299), (10_000, 1000), (100_000, 1000) })
        {
            var graph = Networks.LocalGraph(new Random(1), nodes, 2 * nodes);
            Run($"{nodes:N0} nodes", graph, Networks.RandomWeights(new Random(1), graph), receivers);
        }

        return Task.CompletedTask;
    }

    private static void Run(string name, Graph graph, double[] weights, int receivers)
    {
        var (random, state) = (new Random(2), Networks.Load(graph, weights));
        var members = Array.ConvertAll(Networks.RandomNodes(random, graph, receivers + 1), Networks.Id);
        var spec = Testing.MakeMulticast.LeastCost("a", members[0], members[1..]);
        spec.LeastCost.Weight = "delay";
        var alone = state.Transact([Create(spec)], Limits.None).Trees[0].Summary.Objective;
        var building = Seconds(() => state.Transact([Twin("b", "a")], Limits.None));
        var (weight, cutting) = (state.Trees.All.Sum(tree => tree.Summary.Objective), 0.0);
        List<List<double>> mendings = [];
        for (var trial = 0; trial < Trials; trial++)
        {
            var links = state.Trees[trial % 2].Placements.All().Select(held => held.Placement.Link);
            int[] used = [.. links.Where(link => link >= 0).Order()];
            var link = used[random.Next(used.Length)];
            cutting += Seconds(() => state.Transact([Networks.Fail(link)], Limits.None));
            mendings.Add(Mend(state));
            state.Transact([Networks.Restore(link)], Limits.None);
            mendings.Add(Mend(state));
        }

        Measure.Row(
            name, $"{receivers:N0}", $"{weight / alone:0.00}", Measure.Show(building), Measure.Show(cutting / Trials),
            Measure.Show(mendings.SelectMany(looks => looks).Max()), $"{mendings.Max(looks => looks.Count) - 1}");
    }

    /// <summary>Gives the time of each look, of which the last finds nothing to do.</summary>
    private static List<double> Mend(NetworkState state)
    {
        List<double> looks = [];
        while (state.MendDue is { } due)
        {
            state.Now = due;
            looks.Add(Seconds(() => state.Mend(new RequestBudget(Limits.None, [], default))));
        }

        return SharedPathsQuery.Answer(new() { Tree = "a" }, state, default).Receivers.Any(paths => paths.Avoidable)
            ? throw new InvalidOperationException("The pair shares more than it must.")
            : looks;
    }

    private static double Seconds(Action action)
    {
        var start = Environment.CpuUsage.TotalTime;
        action();
        return (Environment.CpuUsage.TotalTime - start).TotalSeconds;
    }
}
