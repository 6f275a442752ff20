using NetDaemon.Algorithms.Graphs;
using NetDaemon.Engine;
using NetDaemon.Storage.V1;
using NetDaemon.V1;
using static NetDaemon.Testing.MakeMulticast;

namespace NetDaemon.Benchmarks.Multicast;

/// <summary>
/// Each trial fails a random link and restores it. Recomputing creates all groups in one request, so they share all
/// that they can; its moves are counted against its own trees from before the failure.
/// </summary>
internal sealed class GroupsBenchmark : IBenchmark
{
    private const int Groups = 1000;
    private const int Receivers = 20;
    private const int WarmUps = 100;
    private const int Trials = 60;

    public string Name => "groups";

    public string Description => "A random link fails under 1,000 bottleneck trees of 20 receivers on the world backbone";

    public Task RunAsync()
    {
        if (World.Load() is { Graph: var graph })
        {
            Measure.Header("Sources", "Capacities", "Failure", "Recomputing", "Ratio", "Moves", "Moves recomputing", "Restore");
            var random = new Random(1);
            var distinct = Networks.RandomWeights(random, graph);
            Run(graph, sources: Groups, "all different", distinct);
            Run(graph, sources: 10, "all different", distinct);
            Run(graph, sources: Groups, "5 classes", random.GetItems([1.0, 10, 40, 100, 400], distinct.Length));
        }

        return Task.CompletedTask;
    }

    private static void Run(Graph graph, int sources, string kind, double[] capacities)
    {
        var random = new Random(2);
        var origins = Networks.RandomNodes(random, graph, sources);
        var groups = Enumerable.Range(0, Groups).Select(group => Create(Bottleneck(
            $"g{group}", Networks.Id(origins[group % sources]), Networks.RandomNodes(random, graph, Receivers).Select(Networks.Id))))
            .ToArray();
        var live = Networks.Load(graph, capacities);
        var parents = Placements(live.Transact(groups, Limits.None)).ToDictionary(placed => placed.Key, placed => placed.Parent);
        var (failing, recomputing, restoring, moves, recomputedMoves) = (0.0, 0.0, 0.0, 0.0, 0.0);
        for (var trial = -WarmUps; trial < Trials; trial++)
        {
            var link = random.Next(capacities.Length);
            var (failure, repaired) = Timed(live, Networks.Fail(link));
            var broken = live.Fork(_ => false);
            var (restore, _) = Timed(live, Networks.Restore(link));
            if (trial >= 0)
            {
                var (recompute, fresh) = Timed(broken, groups);
                (failing, recomputing, restoring) = (failing + failure, recomputing + recompute, restoring + restore);
                moves += repaired.Trees.SelectMany(tree => tree.Changes).Count(change => Moved(change.PreviousParent, change.Parent));
                recomputedMoves += Placements(fresh).Count(placed => Moved(parents.GetValueOrDefault(placed.Key, ""), placed.Parent));
                GC.Collect();
            }
        }

        Measure.Row(
            $"{sources:N0}", kind, Measure.Show(failing / Trials), Measure.Show(recomputing / Trials), $"{recomputing / failing:0}×",
            $"{moves / Trials:0}", $"{recomputedMoves / Trials:0}", Measure.Show(restoring / Trials));
    }

    private static (double Seconds, Commit Commit) Timed(NetworkState state, params Event[] events)
    {
        Commit commit = null!;
        return (Measure.Seconds(() => commit = state.Transact(events, Limits.None)), commit);
    }

    private static IEnumerable<((string Tree, string Node) Key, string Parent)> Placements(Commit commit) =>
        commit.Trees.SelectMany(tree => tree.Changes.Select(change => ((tree.Tree, change.Node), change.Parent)));

    private static bool Moved(string before, string after) => before.Length > 0 && after.Length > 0 && before != after;
}
