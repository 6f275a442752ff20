using NetDaemon.Algorithms.Capacitated;
using NetDaemon.Algorithms.Capacitated.Building;
using NetDaemon.Algorithms.Capacitated.Search;
using NetDaemon.Algorithms.Capacitated.State;
using NetDaemon.Algorithms.Numerics;
using NetDaemon.Testing.Capacitated;

namespace NetDaemon.Algorithms.Tests.Capacitated;

public sealed class TwinTests
{
    private static readonly long[] Capacities =
        [4 * Millionths.One, 7 * Millionths.One, 20 * Millionths.One, 1000 * Millionths.One];

    [Theory]
    [MemberData(nameof(Layouts.All), MemberType = typeof(Layouts))]
    public void Esau_Williams_builds_the_tree_of_its_naive_twin(string shape)
    {
        for (var seed = 0; seed < 12; seed++)
        {
            var (network, capacity) = (new Layouts(shape, seed).Fill(10 + (5 * seed)), Capacities[seed / 3]);
            var twin = new NaiveTree(network, capacity);
            twin.Build();

            Assert.Equal(twin.Uplinks, NaiveTree.Like(network.Build(new Rules(new(capacity))), network).Uplinks);
        }
    }

    [Theory]
    [MemberData(nameof(Layouts.All), MemberType = typeof(Layouts))]
    public void Esau_Williams_builds_the_same_tree_whether_or_not_heavy_terminals_sleep(string shape)
    {
        for (var seed = 0; seed < 9; seed++)
        {
            var layout = new Layouts(shape, seed);
            var network = layout.Fill(100 + (60 * seed));
            var (roots, terminals) = (network.Nodes.FindAll(network.IsRoot), network.Nodes[3..]);
            terminals.ForEach(node => network.SetDemand(node, layout.Random.GetItems([0, 1, 7, 30, 60, 60], 1)[0]));

            Assert.Equal(Plan(usualMisses: int.MaxValue), Plan(usualMisses: 0));

            List<(int, Hop)> Plan(int usualMisses) =>
                EsauWilliams.Plan(network, 100 * Millionths.One, terminals, ToRoot, usualMisses, default);

            Hop ToRoot(int node) => network.AllHops(node).Where(hop => roots.Contains(hop.To))
                .DefaultIfEmpty(Hop.None).MinBy(hop => hop.Cost);
        }
    }

    [Theory]
    [MemberData(nameof(Layouts.All), MemberType = typeof(Layouts))]
    public void Each_rule_picks_the_parents_of_its_naive_twin(string shape)
    {
        foreach (var (seed, rule) in
            Enumerable.Range(0, 8).SelectMany(seed => Enum.GetValues<JoinRule>().Select(rule => (seed, rule))))
        {
            var layout = new Layouts(shape, seed);
            var rules = new Rules(new(Capacities[seed / 2]), rule, ScanLimit: seed % 4 < 2 ? 0 : int.MaxValue);
            var tree = layout.Fill(40).Build(rules);
            for (var step = 0; step < 60; step++)
            {
                if (step % 4 == 0)
                {
                    layout.Network.Leave(layout.Network.Nodes[layout.Random.Next(3, 30)], tree);
                }

                var twin = NaiveTree.Like(tree, layout.Network);
                var (node, waited) = (layout.Add(), tree.Waiting.Eligible.ToList());
                twin.Join(node, rule);
                PlainNetwork.Join(tree, node);

                // The paper has no waiting nodes for a join to wake.
                var uplinks = NaiveTree.Like(tree, layout.Network).Uplinks;
                Assert.Equal(twin.Uplinks, uplinks.Where(uplink => !waited.Contains(uplink.Key)).ToDictionary());
            }
        }
    }

    [Theory]
    [MemberData(nameof(Layouts.All), MemberType = typeof(Layouts))]
    public void The_index_and_the_scan_keep_the_same_tree_while_it_grows_and_shrinks(string shape)
    {
        foreach (var (seed, rule) in Enum.GetValues<JoinRule>().Append(JoinRule.ClosestFeasibleOrDirect).Index())
        {
            // The last one's clusters outgrow their blocks.
            var layout = new Layouts(shape, seed);
            var rules = new Rules(new((seed < 3 ? 9 : 200) * Millionths.One), rule);
            LiveTree[] trees =
            [
                layout.Fill(300).Build(rules with { ScanLimit = 0 }),
                layout.Network.Build(rules with { ScanLimit = int.MaxValue }),
            ];
            var present = layout.Network.Nodes;
            for (var step = 0; step < 4000; step++)
            {
                if (layout.Random.Next(10) < (step < 2000 ? 8 : 1) || present.Count < 20)
                {
                    present.Add(layout.Add());
                    Array.ForEach(trees, tree => PlainNetwork.Join(tree, present[^1]));
                }
                else
                {
                    var place = layout.Random.Next(3, present.Count);
                    layout.Network.Leave(present[place], trees);
                    present.RemoveAt(place);
                }

                if (step % 100 == 99)
                {
                    Assert.Equal(
                        present.Select(trees[1].Clusters.Forest.UplinkOf),
                        present.Select(trees[0].Clusters.Forest.UplinkOf));
                }
            }
        }
    }

    [Fact]
    public void A_first_tree_on_sparse_links_serves_almost_as_many_as_any_tree_could()
    {
        var (served, possible) = (0, 0);
        for (var seed = 0; seed < 200; seed++)
        {
            var (random, network) = (new Random(seed), new PlainNetwork(isMesh: false));
            network.Add(0, 0);
            for (var node = 1; node <= 9; node++)
            {
                network.Link(network.Add(0, 0), node <= 3 ? 0 : random.Next(1, node), random.Next(1, 20));
                network.Link(node, node == 1 ? 0 : random.Next(1, node), random.Next(1, 20));
            }

            var tree = network.Build(new Rules(new(3 * Millionths.One)));
            served += network.Nodes.Count(node => tree.Clusters[node] == NodeStatus.Member);
            possible += MostServed(network, new int[10], 4);
        }

        Assert.InRange(served, possible * 0.99, possible);
    }

    /// <summary>
    /// Tries every way to share the nodes from 4 on among the gates 1, 2 and 3, or to leave them out.
    /// </summary>
    private static int MostServed(PlainNetwork network, int[] gates, int next)
    {
        if (next < gates.Length)
        {
            return Enumerable.Range(0, 4)
                .Where(gate => gate == 0 || gates[4..next].Count(other => other == gate) < 2)
                .Max(gate =>
                {
                    gates[next] = gate;
                    return MostServed(network, gates, next + 1);
                });
        }

        List<Hop> hops = [];
        return Enumerable.Range(1, 3).Sum(gate =>
        {
            List<int> cluster = [gate];
            for (var index = 0; index < cluster.Count; index++)
            {
                network.GetHops(cluster[index], hops);
                cluster.AddRange([.. hops.Select(hop => hop.To).Where(node => gates[node] == gate).Except(cluster)]);
            }

            return cluster.Count;
        });
    }
}
