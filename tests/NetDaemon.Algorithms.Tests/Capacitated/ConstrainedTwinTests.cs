using NetDaemon.Algorithms.Capacitated;
using NetDaemon.Algorithms.Capacitated.Search;
using NetDaemon.Algorithms.Capacitated.State;
using NetDaemon.Algorithms.Numerics;
using NetDaemon.Testing;
using NetDaemon.Testing.Capacitated;

namespace NetDaemon.Algorithms.Tests.Capacitated;

public sealed class ConstrainedTwinTests
{
    private const long Capacity = 9 * Millionths.One;

    private static readonly int Seeds = TestEffort.SeedCount(10);

    [Theory]
    [MemberData(nameof(Layouts.All), MemberType = typeof(Layouts))]
    public void Joins_and_repairs_pick_the_parents_of_their_naive_twins_and_nobody_waits_with_a_place(string shape)
    {
        for (var seed = 0; seed < Seeds; seed++)
        {
            var layout = new Layouts(shape, seed);
            var (network, rule) = (layout.Fill(36), (JoinRule)layout.Random.Next(3));
            var limits = NaiveLimits.Mix(seed, layout);
            var tree = Grown(network, new Rules(new(Capacity) { Limits = limits }, rule, ScanLimit: 0));
            for (var step = 0; step < 5; step++)
            {
                var (twin, waited) = (NaiveTree.Like(tree, network), tree.Waiting.Eligible.ToList());
                twin.Join(layout.Add(), rule);
                PlainNetwork.Join(tree, network.NodeLimit - 1);
                Assert.Equal(twin.Uplinks, Uplinks().Where(uplink => !waited.Contains(uplink.Key)).ToDictionary());

                var (uplinks, leaving) = (Uplinks(), network.Nodes[layout.Random.Next(3, 30)]);
                var repair = new NaiveRepair(network, Capacity, limitsLinks: false, uplinks, limits);
                network.Leave(leaving);
                repair.Remove(leaving);
                repair.Run();
                tree.Mender.NodeChanged(leaving, moved: false);
                tree.Repair.Run();
                Assert.Equal(uplinks, Uplinks());

                tree.Mender.Mend();
                Assert.DoesNotContain(
                    tree.Waiting.Eligible, new NaiveRepair(network, Capacity, false, Uplinks(), limits).HasPlace);
            }

            Dictionary<int, Hop> Uplinks() => NaiveTree.Like(tree, network).Uplinks;
        }
    }

    /// <summary>Here the indexes are deep, links hide whole boxes, and many nodes wait for a link to go.</summary>
    [Theory]
    [InlineData("uniform")]
    [InlineData("repeated")]
    [InlineData("sphere")]
    public void A_large_tree_decides_as_one_that_scans_and_remembers_nothing(string shape)
    {
        for (var seed = 0; seed < Seeds / 5; seed++)
        {
            var layout = new Layouts(shape, seed);
            var network = layout.Fill(400);
            var limits = new Limits
            {
                NoCrossings = true,
                MostChildren = 1 + (seed % 2),
                EachRoot = seed % 2 == 0 ? RootLimit.None : new RootLimit(40, 340 * Millionths.One),
            };
            var rules = new Rules(new(Capacity) { Limits = limits }, ScanLimit: 0);
            var tree = Grown(network, rules);
            for (var round = 0; round < 4; round++)
            {
                var fresh = Restored(tree, network, rules with { ScanLimit = int.MaxValue });
                for (var step = 0; step < 10; step++)
                {
                    network.Leave(network.Nodes[layout.Random.Next(3, 300)], tree, fresh);
                    var node = layout.Add();
                    PlainNetwork.Join(tree, node);
                    PlainNetwork.Join(fresh, node);
                }

                Assert.Equal(NaiveTree.Like(fresh, network).Uplinks, NaiveTree.Like(tree, network).Uplinks);
                Assert.DoesNotContain(fresh.Waiting.Eligible, node => fresh.Finder.Cheapest(node).Exists);
            }
        }
    }

    private static LiveTree Grown(PlainNetwork network, Rules rules)
    {
        var tree = new LiveTree(network, rules);
        network.Nodes.ForEach(node => PlainNetwork.Join(tree, node));
        return tree;
    }

    private static LiveTree Restored(LiveTree tree, PlainNetwork network, Rules rules)
    {
        var copy = new LiveTree(network, rules);
        network.Nodes.FindAll(network.IsRoot).ForEach(copy.Admit);
        network.Nodes.FindAll(node => tree.Clusters[node] == NodeStatus.Waiting).ForEach(copy.Waiting.Add);
        Assert.True(copy.Restore([.. NaiveTree.Like(tree, network).Uplinks.Select(link => (link.Key, link.Value))]));
        return copy;
    }
}
