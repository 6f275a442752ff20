using NetDaemon.Engine.Model;
using NetDaemon.Testing;
using NetDaemon.V1;
using static NetDaemon.Testing.Make;

namespace NetDaemon.Engine.Tests;

public sealed class UpkeepSearchTests
{
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Upkeep_keeps_every_promise_while_events_go_on_and_then_comes_to_rest(bool mesh)
    {
        var revisions = 0;
        for (var seed = 0; seed < 14; seed++)
        {
            var (network, events) =
                (new CheckedNetwork(new Network { Name = "n", Mesh = mesh }), new RandomEvents(seed));
            for (var round = 0; round < 60; round++)
            {
                var (name, moves) = (network.Model.Specs.Keys.FirstOrDefault(), round % 3 == 0 ? 2 : 100);
                var search = name is null ? null : network.NextSearch(name, moves, isBusy: round % 2 == 0);
                network.Apply(events.NextRequest(network.Model));
                var isThere = search is not null && network.Model.Specs.ContainsKey(name!);
                revisions += isThere && network.Finish(name!, search!, moves) is not null ? 1 : 0;
            }

            network.Model.Specs.Keys.ToList().ForEach(name => network.Settle(name));
        }

        Assert.InRange(revisions, 5, int.MaxValue);
    }

    [Theory]
    [InlineData(5)]
    [InlineData(double.PositiveInfinity)]
    public void A_tree_ends_no_dearer_than_a_fresh_one_and_then_searches_only_where_something_changes(double capacity)
    {
        var network = Grown(nodes: 200, capacity);
        var fresh = network.Engine.State.Fork(_ => false)
            .Compute(Capacitated("t", capacity, "0").CreateTree, Limits.None, default).Summary.Cost;
        Assert.InRange(network.Tree("t").Summary.Cost / fresh, 1.1, 3);

        var everywhere = network.Settle("t");

        Assert.InRange(network.Tree("t").Summary.Cost / fresh, 0.9, 1.005);
        Assert.Null(network.NextSearch("t", 100));
        network.Apply(Join("late", 90, 90));
        Assert.InRange(network.Settle("t"), 1, everywhere / 2);
    }

    [Fact]
    public void Scarce_moves_go_where_each_saves_most()
    {
        // Each pair can save the difference between its two ways, and the last pair saves most.
        var network = CheckedNetwork.Declared();
        var pairs = Enumerable.Range(1, 60).ToList();
        network.Apply(
        [
            Join("r"),
            .. pairs.SelectMany(pair => (Event[])
            [
                Join($"a{pair}", Link($"a{pair}", "r")),
                Join($"b{pair}", Link($"b{pair}", "r", pair == 60 ? 40 : 3)),
            ]),
            Capacitated("t", 2, "r"),
        ]);
        network.Apply(pairs.Select(pair => AddLink($"a{pair}", $"b{pair}")));
        var before = network.Tree("t").Summary.Cost;

        while (network.Finish("t", network.NextSearch("t", moves: 1)!, mostMoves: 1) is null)
        {
        }

        Assert.Equal(39, before - network.Tree("t").Summary.Cost);
    }

    [Fact]
    public void A_waiting_node_gets_the_moves_before_the_cost_does()
    {
        var network = CheckedNetwork.Declared();
        network.Apply(
            Join("r"), Join("a", Link("a", "r")), Join("b", Link("b", "a"), Link("b", "r", 9)),
            Join("x", Link("x", "r", 500)), Capacitated("t", 2, "r"));
        network.Apply(AddLink("x", "r"), Join("c", Link("c", "a")), Join("y", Link("y", "r", 500)));
        network.Apply(AddLink("x", "y"));

        Assert.Equal(1, network.Finish("t", network.NextSearch("t", moves: 1)!, mostMoves: 1));

        Assert.True(network.Tree("t").IsAttached("c"));
    }

    private static CheckedNetwork Grown(int nodes, double capacity)
    {
        var (network, random) = (CheckedNetwork.Mesh(), new Random(1));
        var joins = Enumerable.Range(1, nodes)
            .Select(node => Join($"{node}", random.NextDouble() * 100, random.NextDouble() * 100));
        network.Apply([Join("0", 50, 50), Capacitated("t", capacity, "0"), .. joins]);
        return network;
    }
}
