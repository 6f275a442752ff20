using NetDaemon.Testing;
using NetDaemon.Testing.Promises;
using NetDaemon.V1;
using static NetDaemon.Testing.Make;

namespace NetDaemon.Engine.Tests;

public sealed class ImprovementTests
{
    private static readonly int Seeds = TestEffort.SeedCount(10);

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Trees_with_a_move_budget_keep_every_promise(bool mesh)
    {
        for (var seed = 0; seed < Seeds; seed++)
        {
            HistoryCheck.Run(new Network { Name = "n", Mesh = mesh }, new BudgetedEvents(seed), 120, $"seed {seed}");
        }
    }

    [Theory]
    [InlineData(6)]
    [InlineData(70)]
    [InlineData(double.PositiveInfinity)]
    public void A_budget_keeps_a_growing_tree_cheaper_in_small_clusters_and_in_large(double capacity)
    {
        var (network, random) = (CheckedNetwork.Mesh(), new Random(1));
        var budgeted = Capacitated("budgeted", capacity, "0");
        budgeted.CreateTree.Capacitated.MoveBudget = 8;
        Event NextJoin(int node) => Join($"{node}", random.NextDouble() * 100, random.NextDouble() * 100);
        network.Apply([.. Enumerable.Range(0, 75).Select(NextJoin), budgeted, Capacitated("plain", capacity, "0")]);

        Enumerable.Range(75, 25).ToList().ForEach(node => network.Apply(NextJoin(node)));

        Assert.InRange(network.Tree("budgeted").Summary.Cost / network.Tree("plain").Summary.Cost, 0.5, 0.995);
    }

    [Fact]
    public void A_budget_makes_room_for_a_node_that_would_wait()
    {
        var network = CheckedNetwork.Declared();
        var create = Capacitated("t", 2, "r");
        create.CreateTree.Capacitated.MoveBudget = 1;
        network.Apply(Join("r"), Join("a", Link("a", "r")), Join("b", Link("b", "a"), Link("b", "r", 9)), create);

        var changes = network.Apply(Join("c", Link("c", "a"))).Trees[0].Changes;

        Assert.Equal([("b", "r"), ("c", "a")], changes.Select(change => (change.Node, change.Parent)));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void What_a_search_found_is_merged_into_a_tree_that_has_gone_on(bool mesh)
    {
        var merged = 0;
        for (var seed = 0; seed < 3 * Seeds; seed++)
        {
            var (network, events) =
                (new CheckedNetwork(new Network { Name = "n", Mesh = mesh }), new RandomEvents(seed));
            for (var round = 0; round < 12; round++)
            {
                Play(5);
                if (network.Model.Specs.Keys.FirstOrDefault() is { } name)
                {
                    uint? mostMoves = round % 3 == 0 ? 2 : null;
                    var search = Searched(network, name, mostMoves, 60);
                    Play(round % 4);
                    merged += network.Model.Specs.ContainsKey(name) && Merge(network, name, search, mostMoves) ? 1 : 0;
                }
            }

            void Play(int requests) =>
                Enumerable.Range(0, requests).ToList().ForEach(_ => network.Apply(events.NextRequest(network.Model)));
        }

        Assert.InRange(merged, 10, int.MaxValue);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void On_small_networks_the_search_finds_the_best_tree_and_the_bound_is_no_higher(bool mesh)
    {
        for (var seed = 0; seed < 25; seed++)
        {
            var (network, random) = (new CheckedNetwork(new Network { Name = "n", Mesh = mesh }), new Random(seed));
            var nodes = Enumerable.Range(0, 9).Select(node =>
                Join($"{node}", random.Next(30), random.Next(30), random.Next(4)));
            var links = Enumerable.Range(2, 7).SelectMany(node => Enumerable.Range(0, node)
                .Where(other => random.Next(mesh ? 6 : 2) == 0 || (!mesh && other == 0))
                .Select(other => AddLink($"{node}", $"{other}", random.Next(40))));
            network.Apply(
                [.. nodes, .. links, AddLink("1", "0", 5), Capacitated("t", 5, seed % 2 == 0 ? ["0"] : ["0", "1"])]);
            var best = BestCost(new CapacitatedView(network.Model, network.Model.Specs["t"]));

            var result = Searched(network, "t", null, 400).Result(default);

            Assert.Equal(best, result.BestCost, 1e-9);
            var spanning = new CapacitatedView(network.Model, network.Model.Specs["t"]).Grow(false).Nodes;
            Assert.InRange(result.LowerBound, spanning.Values.Sum(node => node.Key) - 1e-6, best + 1e-9);
        }
    }

    /// <summary>Its clock is the number of times that it has looked.</summary>
    private static Optimization Searched(CheckedNetwork network, string name, uint? mostMoves, double looks)
    {
        var (search, looked) =
            (new Optimization(network.Engine.State.Fork(tree => tree == name), name, mostMoves, true, default), 0);
        search.Rebuild(default);
        search.Search(1, () => looked++ / looks);
        return search;
    }

    private static bool Merge(CheckedNetwork network, string name, Optimization search, uint? mostMoves)
    {
        var (before, described) = (network.Tree(name).Clone(), CheckedNetwork.Describe(network.Engine.State));
        if (search.MergeInto(network.Engine.State) is not { } commit)
        {
            Assert.Equal(described, CheckedNetwork.Describe(network.Engine.State));
            return false;
        }

        network.Promises.Check([], commit.Trees, optimizedMoves: mostMoves ?? uint.MaxValue);
        var after = network.Tree(name);
        Assert.All(before.Attached, served => Assert.True(after.IsAttached(served.Node)));
        Assert.True(after.Summary.Attached > before.Summary.Attached || after.Summary.Cost < before.Summary.Cost);
        return true;
    }

    /// <summary>
    /// Tries every partition of the terminals into sets that fit, each under its minimum spanning tree.
    /// </summary>
    private static double BestCost(CapacitatedView view)
    {
        var terminals = view.Terminals.ToArray();
        var best = new double[1 << terminals.Length];
        for (var set = 1; set < best.Length; set++)
        {
            var (outside, inside) =
                (terminals.Where((_, bit) => ((set >> bit) & 1) == 1).ToList(), view.Roots.ToList());
            best[set] = outside.Sum(view.DemandOf) <= view.Capacity ? 0 : double.PositiveInfinity;
            while (outside.Count > 0)
            {
                var (cost, node) = outside.Min(node => (view.WaysFrom(node).Where(way => inside.Contains(way.To))
                    .Select(way => way.Cost).DefaultIfEmpty(double.PositiveInfinity).Min(), node));
                best[set] += cost;
                outside.Remove(node);
                inside.Add(node);
            }

            for (var part = (set - 1) & set; part > 0; part = (part - 1) & set)
            {
                best[set] = Math.Min(best[set], best[part] + best[set ^ part]);
            }
        }

        return best[^1];
    }

    private sealed class BudgetedEvents(int seed) : RandomEvents(seed)
    {
        protected override TreeSpec NextSpec(NetworkModel model)
        {
            var spec = base.NextSpec(model);
            spec.Capacitated.MoveBudget = Pick<uint>([1, 2, 5, uint.MaxValue]);
            return spec;
        }
    }
}
