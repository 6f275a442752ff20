using Google.Protobuf.WellKnownTypes;
using Grpc.Core;
using NetDaemon.Engine.Model;
using NetDaemon.Engine.Queries;
using NetDaemon.V1;
using static NetDaemon.Testing.Make;
using static NetDaemon.Testing.MakeMulticast;

namespace NetDaemon.Engine.Tests.Multicast;

/// <summary>From s to r there is a short way by a and a long way by b.</summary>
public sealed class BandwidthTests
{
    private readonly CheckedNetwork _network = CheckedNetwork.Declared();

    public BandwidthTests() => _network.Apply(TwoWays);

    internal static Event[] TwoWays =>
    [
        Join("s"), Join("a"), Join("b"), Join("r"),
        Limited("s", "a", 1, 10), Limited("a", "r", 1, 10), Limited("s", "b", 2, 10), Limited("b", "r", 2, 10),
    ];

    internal static Event Channel(string name, double bandwidth, uint priority = 0) =>
        Create(new TreeSpec(ShortestPath(name, "s", "r")) { Bandwidth = bandwidth, Priority = priority });

    [Fact]
    public void A_tree_goes_round_a_full_link_then_waits_and_is_woken_when_room_appears()
    {
        _network.Apply(Channel("one", 10), Channel("two", 10));
        _network.Apply(Channel("late", 10));
        Assert.Equal("late:- one:a two:b", Ways());
        Assert.Equal(UnattachedReason.NoBandwidth, _network.Tree("late").Placements["r"].Reason);

        _network.Apply(RemoveReceivers("one", "r"));
        Assert.Equal("late:a one:- two:b", Ways());
    }

    [Fact]
    public void Each_direction_has_the_whole_capacity_and_six_decimals_add_up_exactly()
    {
        _network.Apply(Capacity("s~a", 0.3), Channel("one", 0.1), Channel("two", 0.2));
        _network.Apply(Create(new TreeSpec(ShortestPath("back", "r", "s")) { Bandwidth = 0.3 }));
        _network.Apply(Channel("x", 0.000001));
        Assert.Equal("one:a two:a x:b", Ways().Replace("back:- ", ""));
        Assert.Equal("a", _network.Tree("back").ParentOf("s"));
    }

    [Fact]
    public void Free_room_comes_before_a_shorter_way_that_pre_empts()
    {
        _network.Apply(Channel("low", 10));
        _network.Apply(Channel("high", 10, priority: 5));
        Assert.Equal("high:b low:a", Ways());
    }

    [Fact]
    public void The_lowest_priority_gives_way_even_on_the_longer_way_and_an_equal_one_never()
    {
        _network.Apply(Channel("middle", 10, priority: 2), Channel("low", 10, priority: 1));
        _network.Apply(Channel("high", 10, priority: 5));
        Assert.Equal("high:b low:- middle:a", Ways());
        _network.Apply(Channel("equal", 10, priority: 2));
        Assert.Equal("equal:- high:b low:- middle:a", Ways());
    }

    [Fact]
    public void Only_as_many_are_pre_empted_as_needed_and_they_are_rerouted_in_the_same_revision()
    {
        _network.Apply(Capacity("s~b", 4), Channel("p1", 3, 1), Channel("p2", 3, 2), Channel("p3", 3, 3));
        var commit = _network.Apply(Channel("high", 5, priority: 9));
        Assert.Equal(["high", "p1", "p2"], commit.Trees.Select(delta => delta.Tree));
        Assert.Equal("high:a p1:- p2:b p3:a", Ways());
    }

    [Fact]
    public void A_capacity_that_shrinks_puts_the_lowest_off_and_one_that_grows_moves_no_working_path()
    {
        _network.Apply(Channel("high", 5, priority: 1), Channel("low", 5));
        _network.Apply(Capacity("a~r", 9.999999));
        Assert.Equal("high:a low:b", Ways());
        Assert.Empty(_network.Apply(Capacity("a~r", 100)).Trees);
    }

    [Fact]
    public void A_new_bandwidth_or_priority_takes_effect_at_once()
    {
        _network.Apply(Channel("one", 5), Channel("two", 5), Channel("wide", 6));
        _network.Apply(Update(new() { Name = "one", Bandwidth = 6 }, "bandwidth"));
        Assert.Equal("one:- two:a wide:b", Ways());
        _network.Apply(Update(new() { Name = "one", Priority = 1 }, "priority"));
        Assert.Equal("one:a two:- wide:b", Ways());
        _network.Apply(Update(new() { Name = "wide" }, "bandwidth"));
        Assert.Equal("one:a two:b wide:a", Ways());
    }

    [Fact]
    public void Room_that_a_request_gives_up_is_there_for_the_same_request()
    {
        _network.Apply(Channel("z-old", 10));
        _network.Apply(Channel("new", 10), RemoveReceivers("z-old", "r"));
        Assert.Equal("new:a z-old:-", Ways());
    }

    [Fact]
    public void A_receiver_that_is_cut_off_comes_before_one_that_has_waited()
    {
        _network.Apply(FailLink("s", "b"), Channel("served", 10));
        _network.Apply(Channel("earlier-name", 10));
        _network.Apply(FailLink("s", "a"), RestoreLink("s", "b"));
        Assert.Equal("earlier-name:- served:b", Ways());
    }

    [Fact]
    public void Upkeep_shortens_a_path_over_free_room_only()
    {
        _network.Apply(Channel("low", 10));
        _network.Apply(Channel("high", 10, priority: 5));
        Assert.Null(_network.Engine.Tighten("high", 10, default).Commit);

        _network.Apply(DeleteTree("low"));
        Assert.Null(_network.Engine.Tighten("high", 0, default).Commit);
        Assert.Equal("a<s r<a b!", _network.Engine.Tighten("high", 1, default).Commit!.Changes());
    }

    [Fact]
    public void A_computed_tree_sees_the_reservations_even_under_a_name_that_is_taken()
    {
        _network.Apply(Channel("one", 10));
        var computed = _network.Engine.State.ForkWithReservations(_ => false)
            .Compute(Channel("one", 1).CreateTree, new Limits(), default);
        Assert.Equal(("one", 4), (computed.Tree, computed.Summary.Objective));
    }

    [Fact]
    public void The_use_of_links_lists_the_fullest_first_with_their_holders()
    {
        _network.Apply(Capacity("a~r", 8), Channel("low", 3), Channel("top", 4, priority: 1), Channel("wide", 5));
        Assert.Equal(["a>r 7/8 top low", "s>a 7/10 top low", "s>b 5/10 wide"], Use(new() { Limit = 3 }));
        Assert.Equal(["s>b 5/10 wide", "b>r 5/10 wide"], Use(new() { Tree = "wide" }));
        Assert.Equal(["s>b 5/10 wide", "b>s 0/10 "], Use(new() { Link = "s~b" }));
        Assert.Equal(StatusCode.NotFound, Assert.Throws<RejectedException>(() => Use(new() { Link = "x" })).Code);

        List<string> Use(LinkUseRequest request) => [.. LinkUseQuery.Answer(request, _network.Engine.State, default)
            .Directions.Select(use => $"{use.From}>{use.To} {use.Reserved}/{use.Capacity} "
                + string.Join(' ', use.Holders.Select(one => one.Tree)))];
    }

    [Fact]
    public void A_setting_that_cannot_hold_is_refused_by_its_field()
    {
        (Event Change, string Cause)[] refused =
        [
            (Channel("t", -1), "create_tree.bandwidth = -1: must be a number from 0 to 1e14"),
            (Channel("t", double.NaN), "create_tree.bandwidth = NaN"),
            (Channel("t", double.PositiveInfinity), "must be a number from 0 to 1e14"),
            (Create(new(Bottleneck("t", "s")) { Bandwidth = 1 }), "create_tree.bandwidth = 1: is for shortest-path"),
            (Create(new(Bottleneck("t", "s")) { Priority = 1 }), "create_tree.priority = 1: is for shortest-path"),
            (Create(new() { Name = "t", ShortestPath = new() { Source = "s", Weight = "capacity" } }), "that adds up"),
        ];
        Assert.All(refused, one => Assert.Contains(one.Cause, _network.Try(one.Change).Response.Rejection.Message));
    }

    internal static Event Limited(string a, string b, double delay, double capacity) =>
        new() { AddLink = new Link { A = a, B = b, Delay = delay, Capacity = capacity } };

    private static Event Capacity(string link, double capacity) =>
        new() { UpdateLink = new() { Link = new() { Id = link, Capacity = capacity } } };

    private static Event Update(TreeSpec spec, string path) =>
        new() { UpdateTree = new() { Spec = spec, Mask = new FieldMask { Paths = { path } } } };

    /// <summary>Each tree with the parent of r.</summary>
    private string Ways() => string.Join(' ', _network.Promises.Mirror.Trees
        .OrderBy(tree => tree.Key, StringComparer.Ordinal)
        .Select(tree => $"{tree.Key}:{(tree.Value.ParentOf("r") is [_, ..] parent ? parent : "-")}"));
}
