using NetDaemon.Algorithms.Capacitated;
using NetDaemon.Algorithms.Capacitated.Search;
using NetDaemon.Algorithms.Numerics;
using NetDaemon.Testing.Capacitated;

namespace NetDaemon.Benchmarks.Capacitated;

/// <summary>Jothi and Raghavachari, section III: a root and 100 nodes under Esau-Williams, then 50 joins.</summary>
internal sealed class PaperExperiment : IBenchmark
{
    public const int Instances = 100;
    public const int Joins = 50;
    public static readonly int[] Capacities = [3, 5, 10, 20, 100, 200, 300, 400];

    public string Name => "paper";

    public string Description => "The paper's experiment: each join rule beside recomputing with Esau-Williams";

    /// <summary>The means over all instances of the last cost, and of the moves and the time of a join.</summary>
    /// <param name="join">Gives the tree after a node has joined.</param>
    public static (double Cost, double Moves, double Seconds) Run(
        int capacity, JoinRule rule, Func<PlainNetwork, LiveTree, int, LiveTree> join)
    {
        var (cost, moves, seconds) = (0.0, 0, 0.0);
        for (var instance = 0; instance < Instances; instance++)
        {
            var (random, network) = (new Random((capacity * Instances) + instance), new PlainNetwork(isMesh: true));
            int Add() => network.Add(
                random.NextDouble() * 100, random.NextDouble() * 100, capacity < 100 ? 1 : random.Next(1, 101));
            while (network.NodeLimit < 101)
            {
                Add();
            }

            var tree = network.Build(new Rules(new(capacity * Millionths.One), rule));
            for (var step = 0; step < Joins; step++)
            {
                var (parents, node) = (network.Nodes.ConvertAll(tree.Clusters.Forest.ParentOf), Add());
                seconds += Measure.Seconds(() => tree = join(network, tree, node));
                moves += parents.Index().Count(old => tree.Clusters.Forest.ParentOf(old.Index) != old.Item);
            }

            cost += tree.Clusters.Forest.Cost;
        }

        return (cost / Instances, (double)moves / Instances / Joins, seconds / Instances / Joins);
    }

    public static (double Cost, double Moves, double Seconds) Recompute(int capacity) =>
        Run(capacity, default, (network, tree, _) => network.Build(tree.Rules));

    public Task RunAsync()
    {
        _ = Row(Capacities[^1]); // Warms up.
        Console.WriteLine(
            $"Each cell: cost after {Joins} joins (a rule's as a multiple of recomputing), "
            + "moves for each join, time for each join.\n");
        Measure.Header("Capacity", "Recomputing", "COD", "CFOD", "BSA");
        Array.ForEach(Capacities, capacity => Measure.Row(Row(capacity)));
        return Task.CompletedTask;
    }

    private static string[] Row(int capacity)
    {
        var fresh = Recompute(capacity);
        var rules = new[] { JoinRule.ClosestOrDirect, JoinRule.ClosestFeasibleOrDirect, JoinRule.BestSavings }
            .Select(rule => Run(capacity, rule, (_, tree, node) =>
            {
                PlainNetwork.Join(tree, node);
                return tree;
            }))
            .Select(live => $"{live.Cost / fresh.Cost:0.00}, {live.Moves:0.00}, {Measure.Show(live.Seconds)}");
        return [$"{capacity}", $"{fresh.Cost:0}, {fresh.Moves:0.0}, {Measure.Show(fresh.Seconds)}", .. rules];
    }
}
