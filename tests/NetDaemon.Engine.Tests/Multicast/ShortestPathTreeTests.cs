using NetDaemon.V1;
using static NetDaemon.Testing.Make;
using static NetDaemon.Testing.MakeMulticast;

namespace NetDaemon.Engine.Tests.Multicast;

public sealed class ShortestPathTreeTests
{
    [Fact]
    public void A_receiver_follows_the_shortest_path_through_a_failure_and_back()
    {
        var network = Scenario.Of("s-a:1 a-r:1 s-b:2 b-r:2", ShortestPath("t", "s", "r"));
        Assert.Equal(("s a r", 2), (network.WayTo("r"), network.Objective()));
        Assert.Equal("b<s r<b a!", network.Apply(FailLink("a", "r")).Changes());
        Assert.Equal("a<s r<a b!", network.Apply(RestoreLink("a", "r")).Changes());
    }

    [Fact]
    public void A_tie_moves_nothing_even_where_rounding_breaks_it()
    {
        var network = Scenario.Of("s-a:0.1 a-r:0.2", ShortestPath("t", "s", "r"));
        Assert.Empty(network.Apply(Scenario.Links("s-r:0.3")).Trees);
        Assert.Equal("r<s a!", network.Apply(Scenario.Links("s-r:0.299999")).Changes());
    }

    [Fact]
    public void A_directed_link_is_used_in_its_direction_only()
    {
        var network = Scenario.Of("s>a:5 a>s:1 b>s:1", ShortestPath("t", "s", "a", "b"));
        Assert.Equal(5, network.Objective());
        Assert.Equal(UnattachedReason.NoPath, network.Tree("t").Placements["b"].Reason);
    }

    [Fact]
    public void A_tolerance_holds_for_each_receiver_and_not_just_the_farthest()
    {
        var spec = new TreeSpec(ShortestPath("t", "s", "near", "far")) { Tolerance = 0.5 };
        var network = Scenario.Of("s-a:2 a-near:2 s-far:100", spec);
        Assert.Empty(network.Apply(Scenario.Links("s-near:3")).Trees);
        Assert.Equal("near<s a!", network.Apply(Scenario.Links("s-near:2")).Changes());
    }

    [Fact]
    public void A_path_whose_length_overflows_is_kept_with_a_bandwidth_and_upkeep_leaves_it_alone()
    {
        var network = Scenario.Of("s-a:2 a-r:2", new TreeSpec(ShortestPath("t", "s", "r")) { Bandwidth = 1 });
        var huge = network.Model.Links.Keys.Select(id => new Event
        {
            UpdateLink = new() { Link = new() { Id = id, Delay = 1e308 } },
        });
        var delta = Assert.Single(network.Engine.Apply(Request("n", huge)).Commit!.Trees);
        Assert.Equal((double.PositiveInfinity, 0), (delta.Summary.Objective, delta.Changes.Count));
        Assert.Null(network.Engine.Tighten("t", 10, default).Commit);
    }

    [Fact]
    public void Every_path_on_a_grid_full_of_ties_stays_shortest_while_its_links_flap()
    {
        var (grid, network) = (new FlappingGrid(seed: 1, side: 6), CheckedNetwork.Declared());
        network.Apply(grid.Build());
        string[] nodes = [.. network.Model.Nodes.Keys];
        network.Apply(Enumerable.Range(0, 4).Select(tree => Create(
            new TreeSpec(ShortestPath($"t{tree}", nodes[tree / 3], nodes.Where((_, index) => index % 5 == tree)))
            {
                Tolerance = tree % 2 * 0.2,
            })));
        for (var step = 0; step < 120; step++)
        {
            var (request, resumed) = (grid.NextRequest(trees: 4), network.Engine.State.Fork(_ => true));
            Assert.Equal(network.Apply(request), resumed.Transact(request, new Model.Limits()));
        }
    }
}
