using NetDaemon.V1;
using static NetDaemon.Testing.Make;
using static NetDaemon.Testing.MakeMulticast;

namespace NetDaemon.Engine.Tests.Multicast;

public sealed class BottleneckTreeTests
{
    public static TheoryData<BottleneckAlgorithm> Algorithms =>
        [BottleneckAlgorithm.Georgiadis, BottleneckAlgorithm.Camerini, BottleneckAlgorithm.GabowTarjan];

    [Theory]
    [MemberData(nameof(Algorithms))]
    public void Capacity_is_maximised_and_any_other_weight_minimised(BottleneckAlgorithm algorithm)
    {
        const string Links = "s-a:9 a>r:7 s-b:2 b-r:3 r>s:20 r>s:1";
        var byDelay = Tree(algorithm, "r");
        byDelay.Bottleneck.Weight = "delay";

        var (widest, quickest) = (Scenario.Of(Links, Tree(algorithm, "r")), Scenario.Of(Links, byDelay));

        Assert.Equal(("s a r", 7), (widest.WayTo("r"), widest.Objective()));
        Assert.Equal(("s b r", 3), (quickest.WayTo("r"), quickest.Objective()));
    }

    [Theory]
    [InlineData(BottleneckAlgorithm.Georgiadis, "b<s a<b")]
    [InlineData(BottleneckAlgorithm.Camerini, "")]
    public void Only_Georgiadis_moves_a_relay_to_its_own_best_path(BottleneckAlgorithm algorithm, string changes)
    {
        var network = Scenario.Of("s-a:5 a-r:1 s-b:9", Tree(algorithm, "r"));

        Assert.Equal(changes, network.Apply(Scenario.Links("b-a:9")).Changes());
    }

    [Theory]
    [MemberData(nameof(Algorithms))]
    public void A_repair_prefers_the_old_links_then_fewer_hops(BottleneckAlgorithm algorithm)
    {
        var network = Scenario.Of("s-a:5 a-b:5 b-c:5 c-r:5", Tree(algorithm, "r"));
        network.Apply(Join("x"), Join("y"), Join("z"));
        Assert.Empty(network.Apply(Scenario.Links("s-x:5 x-r:5 s-y:5 y-a:5 c-z:5 z-r:5")).Trees);

        Assert.Equal("y<s a<y", network.Apply(FailLink("s", "a")).Changes());
        Assert.Equal("z<c r<z", network.Apply(FailLink("c", "r")).Changes());
        Assert.Empty(network.Apply(RestoreLink("s", "a"), RestoreLink("c", "r")).Trees);

        var spread = Scenario.Of("s-a:5 a-b:5 s-r:5 s-c:5", Tree(algorithm, "b", "c", "r"));
        spread.Apply(Scenario.Links("b-r:5 c-r:5"));
        Assert.Equal("r<c", spread.Apply(FailLink("s", "r")).Changes());
    }

    [Fact]
    public void A_loose_branch_is_hung_again_whole()
    {
        var network = Scenario.Of("s-a:5 a-p:5 a-q:5", Bottleneck("t", "s", "p", "q"));
        network.Apply([Join("b"), .. Scenario.Links("s-b:5 b-p:5 b-q:5 b-a:5")]);

        Assert.Equal("b<s a<b", network.Apply(FailLink("s", "a")).Changes());
    }

    [Fact]
    public void A_member_waits_while_it_is_down_or_cut_off_and_comes_back_by_itself()
    {
        var network = Scenario.Of("s-a:5 a-r:4", Bottleneck("t", "s", "r"));

        Assert.Equal(
            ("a! r?", double.PositiveInfinity), (network.Apply(FailLink("s", "a")).Changes(), network.Objective()));
        Assert.Equal(("a<s r<a", 4), (network.Apply(RestoreLink("s", "a")).Changes(), network.Objective()));
        Assert.Equal(("s? a! r?", 0), (network.Apply(FailNode("s")).Changes(), network.Objective()));
        Assert.Equal("s< a<s r<a", network.Apply(RestoreNode("s")).Changes());
        Assert.Equal("a! r!", network.Apply(RemoveReceivers("t", "r")).Changes());
    }

    [Fact]
    public void A_tree_stays_within_its_tolerance_and_then_moves()
    {
        var network = Scenario.Of(
            "s-r:80 s-a:200 s-b:200", new TreeSpec(Bottleneck("t", "s", "r")) { Tolerance = 0.2 });

        Assert.Empty(network.Apply(Scenario.Links("a-r:100")).Trees);
        Assert.Equal(("b<s r<b", 101), (network.Apply(Scenario.Links("b-r:101")).Changes(), network.Objective()));
    }

    [Fact]
    public void A_tree_outlives_the_last_link_with_its_weight()
    {
        var (network, spec) = (Scenario.Of("s-r:1", Bottleneck("other", "s")), Bottleneck("t", "s", "r"));
        spec.Bottleneck.Weight = "loss";
        var lossy = new Link { Id = "s~r", Weights = { ["loss"] = 0.5 } };
        network.Apply(new Event { UpdateLink = new() { Link = lossy } }, Create(spec));
        Assert.Equal(0.5, network.Objective());

        network.Apply(new Event { RemoveLink = Ends("s", "r") }, AddLink("r", "s"));

        Assert.Equal(("s r", 0), (network.WayTo("r"), network.Objective()));
    }

    private static TreeSpec Tree(BottleneckAlgorithm algorithm, params string[] receivers)
    {
        var spec = Bottleneck("t", "s", receivers);
        spec.Bottleneck.Algorithm = algorithm;
        return spec;
    }
}
