using NetDaemon.Engine.Model;
using NetDaemon.Engine.Tests.Healing;
using NetDaemon.Engine.Tests.Multicast;
using NetDaemon.Engine.Trees;
using NetDaemon.Testing;
using NetDaemon.V1;
using static NetDaemon.Engine.Tests.LeastCost.LeastCostTreeTests;
using static NetDaemon.Testing.MakeMulticast;

namespace NetDaemon.Engine.Tests.LeastCost;

public sealed class LeastCostImprovementTests
{
    private const string Star = "s-a:5 s-b:5 s-x:3 x-a:3 x-b:3";

    private static readonly int Seeds = TestEffort.SeedCount(8);

    [Fact]
    public void Trees_keep_every_promise_through_any_event()
    {
        for (var seed = 0; seed < Seeds; seed++)
        {
            var events = new RandomLeastCostEvents(seed, mostNodes: 6 + (seed % 3 * 5));
            HistoryCheck.Run(new Network { Name = "n" }, events, 120, $"seed {seed}");
        }
    }

    [Fact]
    public void What_a_search_finds_is_merged_into_a_tree_that_has_changed_meanwhile()
    {
        var adopted = 0;
        for (var seed = 0; seed < Seeds; seed++)
        {
            var (events, network) = (new RandomLeastCostEvents(seed, mostNodes: 14), CheckedNetwork.Declared());
            for (var step = 0; step < 100; step++)
            {
                var name = network.Model.Specs.Keys.ElementAtOrDefault(step % 4);
                var search = name is null ? null : network.NextSearch(name, moves: 1 + (step % 5));
                network.Apply(events.NextRequest(network.Model));
                if (search is not null && network.Model.Specs.ContainsKey(name!))
                {
                    adopted += network.Finish(name!, search, mostMoves: 1 + (step % 5)) is null ? 0 : 1;
                }
            }
        }

        Assert.InRange(adopted, Seeds, int.MaxValue);
    }

    [Theory]
    [InlineData(null, 9, 2u)]
    [InlineData(1u, 10, 0u)]
    public void Optimize_keeps_to_its_moves_and_gives_a_bound(uint? mostMoves, double weight, uint moves)
    {
        var network = Of(Star, "a");
        network.Apply(AddReceivers("t", "b"));
        var search = new Optimization(network.Engine.State.Fork(_ => true), "t", mostMoves, isInUse: true, default);

        var looks = 0;
        search.Search(seed: 1, () => looks++ / 2000.0);

        var result = search.Result(default);
        Assert.Equal((10, weight, 9, moves), (result.InitialCost, result.BestCost, result.LowerBound, result.Moves));
        network.Promises.Check([], search.MergeInto(network.Engine.State)?.Trees ?? []);
        Assert.Equal(weight, network.Objective());
    }

    [Fact]
    public void Upkeep_waits_for_the_moves_that_a_gain_needs()
    {
        var network = Of(Star, "a");
        network.Apply(AddReceivers("t", "b"));
        var upkeep = network.Engine.State.UpkeepOf(network.Engine.State.Trees.Find("t")!, default);

        while (upkeep.Next(movesLeft: 1, movesPerMinute: 2, isBusy: false) is { } search)
        {
            Assert.Null(network.Finish("t", search, mostMoves: 1));
        }

        Assert.Equal(2, upkeep.MovesNeeded(movesPerMinute: 2, isBusy: false));
        network.Settle("t", moves: 2);
        Assert.Equal(9, network.Objective());
    }

    [Fact]
    public void Upkeep_takes_room_that_has_come_free_and_pre_empts_nobody()
    {
        var network = CheckedNetwork.Declared();
        network.Apply(Links("s-a:1 s-x:4 x-a:4"));
        network.Apply(Create(new(MakeMulticast.LeastCost("low", "s", "a")) { Bandwidth = 6 }));
        network.Apply(Create(new(MakeMulticast.LeastCost("t", "s", "a")) { Bandwidth = 6, Priority = 1 }));

        network.Settle("t");
        Assert.Equal("s x a", network.WayTo("a"));

        network.Apply(Make.DeleteTree("low"));
        network.Settle("t");
        Assert.Equal("s a", network.WayTo("a"));
    }

    [Fact]
    public void After_many_changes_of_membership_upkeep_brings_a_tree_near_a_fresh_one()
    {
        const int Side = 12;
        var (random, network) = (new Random(3), CheckedNetwork.Declared());
        var nodes = Enumerable.Range(0, Side * Side).ToArray();
        var links =
            from node in nodes
            from earlier in new[] { node % Side > 0 ? node - 1 : -1, node - Side }
            where earlier >= 0
            select Make.AddLink($"{node}", $"{earlier}", random.Next(1, 20));
        var members = new Queue<string>(nodes[1..].Select(node => $"{node}").OrderBy(_ => random.Next()));
        network.Apply([.. nodes.Select(node => Make.Join($"{node}")), .. links]);
        network.Apply(Create(MakeMulticast.LeastCost("t", "0", members.Take(12))));
        for (var change = 0; change < 30; change++)
        {
            network.Apply(AddReceivers("t", members.ElementAt(12)), RemoveReceivers("t", members.Dequeue()));
        }

        var fresh = network.Engine.State.Fork(_ => false)
            .Compute(MakeMulticast.LeastCost("", "0", members.Take(12)), Limits.None, default).Summary.Objective;
        Assert.InRange(network.Objective() / fresh, 1.02, 2);
        network.Settle("t");
        Assert.InRange(network.Objective() / fresh, 0.98, 1.001);
    }

    [Fact]
    public void A_tree_goes_back_link_for_link_once_all_is_up_again()
    {
        var network = new HealingNetwork(new Network { Name = "n" });
        var tree = HealingNetwork.Reverting(Create(MakeMulticast.LeastCost("t", "s", "a", "b", "c")));
        network.Apply([.. Links("s-x:1 x-a:1 a-b:1 b-c:1 s-y:2 y-c:2 y-a:9"), tree]);
        var plan = network.Shape();
        network.Apply(Make.FailNode("x"));
        network.Apply(Make.FailLink("b", "c"));
        network.Restart();

        network.Apply(network.RestoreAll());
        Assert.NotEqual(plan, network.Shape());
        Assert.InRange(Proposal.MovesIn(network.Wait(seconds: 11).SelectMany(commit => commit.Trees)), 1, 3);
        Assert.Equal(plan, network.Shape());
    }
}
