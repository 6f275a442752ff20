using NetDaemon.Engine.Tests.Multicast;
using NetDaemon.V1;
using static NetDaemon.Testing.Make;

namespace NetDaemon.Engine.Tests.Healing;

public sealed class ReservedRevertTests
{
    private readonly HealingNetwork _network = new(new Network { Name = "n" });

    [Fact]
    public void A_tree_that_a_detour_pre_empted_gets_its_way_back()
    {
        var before = Plan(Channel("high", priority: 1), Channel("low"));
        _network.Apply(FailLink("s", "a"));
        _network.Wait(60);
        Assert.False(_network.Mirror.Trees["low"].IsAttached("r"));
        AssertGoesBackTo(before);
    }

    [Fact]
    public void Trees_that_hold_each_other_s_homes_go_back_together()
    {
        var before = Plan(Channel("one"), Channel("two"));
        _network.Apply(FailLink("s", "a"), FailLink("s", "b"));
        _network.Apply(RestoreLink("s", "b"));
        _network.Apply(RestoreLink("s", "a"));
        Assert.Equal("b", _network.Mirror.Trees["one"].ParentOf("r"));
        AssertGoesBackTo(before);
    }

    [Fact]
    public void A_receiver_that_got_its_room_from_a_failure_waits_again()
    {
        Plan(Channel("one"), Channel("two"));
        _network.Apply(Channel("late"));
        var before = _network.Shape();
        _network.Apply(FailLink("s", "a"));
        _network.Apply(RestoreLink("s", "a"));
        Assert.True(_network.Mirror.Trees["late"].IsAttached("r"));
        AssertGoesBackTo(before);
    }

    [Fact]
    public void A_home_that_a_newer_tree_has_taken_is_given_up_and_nobody_is_pre_empted()
    {
        Plan(Channel("high", priority: 9));
        _network.Apply(FailLink("s", "a"));
        _network.Apply(RestoreLink("s", "a"));
        _network.Apply(Channel("newer"));
        AssertGoesBackTo(_network.Shape());
    }

    private static Event Channel(string name, uint priority = 0) =>
        HealingNetwork.Reverting(BandwidthTests.Channel(name, 10, priority));

    private string Plan(params Event[] trees)
    {
        _network.Apply([.. BandwidthTests.TwoWays, .. trees]);
        return _network.Shape();
    }

    private void AssertGoesBackTo(string shape)
    {
        _network.Apply(_network.RestoreAll());
        _network.Wait(30);
        Assert.Equal(shape, _network.Shape());
        Assert.Null(_network.Engine.State.RevertDue);
        Assert.All(_network.Mirror.Trees.Values, tree => Assert.Equal(0u, tree.Summary.Detoured));
    }
}
