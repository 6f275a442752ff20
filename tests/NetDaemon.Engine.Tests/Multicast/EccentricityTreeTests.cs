using NetDaemon.V1;
using static NetDaemon.Testing.Make;
using static NetDaemon.Testing.MakeMulticast;

namespace NetDaemon.Engine.Tests.Multicast;

public sealed class EccentricityTreeTests
{
    [Fact]
    public void A_centre_inside_a_link_beats_every_shortest_path_tree_of_a_node()
    {
        string[] members = ["a", "b", "c", "d"];

        var network = Scenario.Of(
            "u-w:10 a-u:1 b-u:1 c-w:1 d-w:1 u-c:10.5 w-a:10.5", Eccentricity("t", members, members));

        Assert.Equal((12, "a u w c"), (network.Objective(), network.WayTo("c")));
    }

    [Fact]
    public void A_repair_leaves_a_member_with_slack_on_its_longer_old_path()
    {
        var network = Scenario.Of(
            "s-far:20 s-a:4 a-near:4 s-other:1 a-other:5", Eccentricity("t", ["s"], ["far", "near", "other"]));
        Assert.Empty(network.Apply(Scenario.Links("s-near:1")).Trees);

        Assert.Equal("other<a", network.Apply(FailLink("s", "other")).Changes());
    }

    [Fact]
    public void A_split_tree_serves_the_part_with_the_most_receivers_and_in_a_tie_the_earlier_source()
    {
        var network = Scenario.Of("p-x:1 p-q:1 q-y:1 q-z:1", Eccentricity("t", ["p", "q"], ["x", "y", "z"]));

        Assert.Equal("q< p? x?", network.Apply(FailLink("p", "q")).Changes());
        Assert.Equal("p< x<p q? y? z?", network.Apply(FailNode("z")).Changes());
        Assert.Equal("q< y<q z<q p? x?", network.Apply(RestoreNode("z")).Changes());
        Assert.Equal("p<q x<p", network.Apply(RestoreLink("p", "q")).Changes());
    }

    [Fact]
    public void A_root_that_is_no_member_stays_only_while_it_has_two_children()
    {
        var network = Scenario.Of("p-q:1 p-x:1 x-y:1", Eccentricity("t", ["p", "q"], ["y"]));

        var retired = new Membership { Tree = "t", RemoveSources = { "p" } };
        Assert.Equal("", network.Apply(new Event { UpdateMembers = retired }).Changes());
        Assert.Equal("q< p! x! y!", network.Apply(RemoveReceivers("t", "y")).Changes());
        Assert.Equal(0, network.Objective());
    }

    [Fact]
    public void A_tree_stays_within_its_tolerance_and_then_moves_to_the_optimum()
    {
        var network = Scenario.Of(
            "s-r:12 s-a:1 s-b:1", new TreeSpec(Eccentricity("t", ["s"], ["r"])) { Tolerance = 0.25 });

        Assert.Empty(network.Apply(Scenario.Links("a-r:9")).Trees);
        Assert.Equal(("b<s r<b", 9), (network.Apply(Scenario.Links("b-r:8")).Changes(), network.Objective()));
    }

    [Fact]
    public void A_gain_that_is_only_rounding_moves_nothing()
    {
        var network = Scenario.Of("s-a:0.1 a-r:0.2", Eccentricity("t", ["s"], ["r"]));

        Assert.Empty(network.Apply(Scenario.Links("s-r:0.3")).Trees);
    }
}
