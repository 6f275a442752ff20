using NetDaemon.V1;
using static NetDaemon.Testing.Make;
using static NetDaemon.Testing.MakeMulticast;

namespace NetDaemon.Engine.Tests.Multicast;

public sealed class FarthestTreeTests
{
    private const string TwoWays = "s-a:10 a-r:10 s-b:10 b-r:10 bad-a:1 bad-b:3";

    [Fact]
    public void Clearance_runs_over_links_that_the_filter_keeps_from_the_tree()
    {
        var spec = new TreeSpec(Farthest("t", "s", ["r"], ["bad"])) { Filter = new LinkFilter { MinCapacity = 10 } };

        var network = Scenario.Of(TwoWays, spec);

        Assert.Equal(("s b r", 3), (network.WayTo("r"), network.Objective()));
    }

    [Fact]
    public void Events_far_from_the_tree_change_its_clearance()
    {
        var network = Scenario.Of(TwoWays, Farthest("t", "s", ["r"], ["bad"]));

        Assert.Equal(("a<s r<a b!", 13), (network.Apply(FailLink("bad", "a")).Changes(), network.Objective()));
        Assert.Equal(("", double.PositiveInfinity), (network.Apply(FailNode("bad")).Changes(), network.Objective()));
        Assert.Equal("b<s r<b a!",
            network.Apply(new Event { UpdateMembers = new() { Tree = "t", AddAvoid = { "a" } } }).Changes());
        Assert.Equal(("r! b!", 10), (network.Apply(RemoveReceivers("t", "r")).Changes(), network.Objective()));
    }
}
