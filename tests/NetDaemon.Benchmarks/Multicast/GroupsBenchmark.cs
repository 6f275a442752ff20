using NetDaemon.Algorithms.Graphs;
using NetDaemon.Engine;
using NetDaemon.Engine.Model;
using NetDaemon.Storage.V1;
using NetDaemon.V1;
using static NetDaemon.Testing.MakeMulticast;

namespace NetDaemon.Benchmarks.Multicast;

/// <summary>
/// Each trial fails a random link and restores it. Recomputing creates all groups in one request, so they share all
/// that they can; its moves are counted against its own trees from before the failure. Times are means, since
/// a few failures cost far more than the rest.
/// </summary>
internal sealed class GroupsBenchmark : IBenchmark
{
    private const int Groups = 1000;
    private const int Receivers = 20;
    private const int WarmUps = 100;
    private const int Trials = 60;

    public string Name => "groups";

    public string Description =>
        "A random link fails under 1,000 bottleneck trees of 20 receivers on the world backbone";

    public Task RunAsync()
    {
        if (World.Load() is { Graph: var graph })
        {
            Measure.Header(
                "Sources", "Capacities", "Failure", "Recomputing", "Ratio", "Moves", "With new relays", "Restore");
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
            $"g{group}",
            Networks.Id(origins[group % sources]),
            Networks.RandomNodes(random, graph, Receivers).Select(Networks.Id)))).ToArray();
        var live = Networks.Load(graph, capacities);
        var parents = Changes(live.Transact(groups, Limits.None))
            .ToDictionary(change => (change.Tree, change.Placement.Node), change => change.Placement.Parent);
        var (failing, recomputing, restoring) = (new Tally(), new Tally(), new Tally());
        for (var trial = -WarmUps; trial < Trials; trial++)
        {
            var link = random.Next(capacities.Length);
            (trial < 0 ? new Tally() : failing).Apply(live, [Networks.Fail(link)]);
            var broken = live.Fork(_ => false);
            (trial < 0 ? new Tally() : restoring).Apply(live, [Networks.Restore(link)]);
            if (trial >= 0)
            {
                recomputing.Apply(broken, groups, parents);
                GC.Collect();
            }
        }

        Measure.Row(
            $"{sources:N0}",
            kind,
            Measure.Show(failing.Seconds / Trials),
            Measure.Show(recomputing.Seconds / Trials),
            $"{recomputing.Seconds / failing.Seconds:0}×",
            $"{failing.Moves / Trials} : {recomputing.Moves / Trials}",
            $"{failing.NewParents / Trials} : {recomputing.NewParents / Trials}",
            Measure.Show(restoring.Seconds / Trials));
    }

    private static IEnumerable<(string Tree, Placement Placement)> Changes(Commit commit) =>
        commit.Trees.SelectMany(tree => tree.Changes.Select(change => (tree.Tree, change)));

    private sealed class Tally
    {
        public double Seconds { get; private set; }

        /// <summary>Of the nodes that had a parent, those that got another.</summary>
        public int Moves { get; private set; }

        /// <summary>The moves, and the relays that were not in the tree before.</summary>
        public int NewParents { get; private set; }

        /// <param name="parents">To compare with, for trees that are made anew.</param>
        public void Apply(NetworkState state, Event[] events, Dictionary<(string, string), string>? parents = null)
        {
            Commit commit = null!;
            Seconds += Measure.Seconds(() => commit = state.Transact(events, Limits.None));
            foreach (var (tree, change) in Changes(commit))
            {
                var before = parents?.GetValueOrDefault((tree, change.Node)) ?? change.PreviousParent;
                var isNew = change.Parent.Length > 0 && change.Parent != before;
                NewParents += isNew ? 1 : 0;
                Moves += isNew && before.Length > 0 ? 1 : 0;
            }
        }
    }
}
