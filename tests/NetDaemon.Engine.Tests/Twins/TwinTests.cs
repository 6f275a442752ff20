using Grpc.Core;
using NetDaemon.Engine.Model;
using NetDaemon.Engine.Tests.Healing;
using NetDaemon.V1;
using static NetDaemon.Testing.Make;
using static NetDaemon.Testing.MakeMulticast;

namespace NetDaemon.Engine.Tests.Twins;

public sealed class TwinTests
{
    private readonly HealingNetwork _network = new(new Network());

    /// <summary>The cheapest path, s a b r, leaves no way for a second. Each direction has room for 10.</summary>
    public TwinTests() => _network.Apply(
    [
        .. "sabr".Select(node => Join($"{node}")),
        .. new[] { Cable("s", "a", 1), Cable("a", "b", 1), Cable("b", "r", 1), Cable("s", "b", 5), Cable("a", "r", 6) },
        Create(new() { Name = "tv", LeastCost = new() { Source = "s", Receivers = { "r" } } }),
    ]);

    public static TheoryData<string, StatusCode, string> Refusals => new()
    {
        { """{"createTree":{"name":"x","twin":{}}}""", StatusCode.InvalidArgument, "twin.of" },
        { """{"createTree":{"name":"x","twin":{"of":"x"}}}""", StatusCode.NotFound, "no such tree" },
        { """{"createTree":{"name":"x","twin":{"of":"tv"}}}""", StatusCode.FailedPrecondition, "already" },
        { """{"createTree":{"name":"x","twin":{"of":"backup"}}}""", StatusCode.FailedPrecondition, "least-cost" },
        { """{"createTree":{"name":"x","twin":{"of":"quick"}}}""", StatusCode.FailedPrecondition, "max_delay" },
        { """{"createTree":{"name":"x","twin":{"of":"tv","source":"s"}}}""", StatusCode.InvalidArgument, "source" },
        { """{"createTree":{"name":"x","twin":{"receivers":["r"]}}}""", StatusCode.InvalidArgument, "receivers" },
        { """{"createTree":{"name":"x","twin":{"weight":"hops"}}}""", StatusCode.InvalidArgument, "weight" },
        { """{"createTree":{"name":"x","twin":{},"bandwidth":1}}""", StatusCode.InvalidArgument, "bandwidth" },
        { """{"createTree":{"name":"x","twin":{},"priority":1}}""", StatusCode.InvalidArgument, "priority" },
        { """{"createTree":{"name":"x","twin":{},"upkeep":{"revert":true}}}""", StatusCode.InvalidArgument, "upkeep" },
        { """{"createTree":{"name":"x","twin":{},"filter":{"minCapacity":1}}}""", StatusCode.InvalidArgument, "filt" },
        { """{"createTree":{"name":"x","twin":{},"tolerance":1}}""", StatusCode.InvalidArgument, "tolerance" },
        { """{"updateTree":{"spec":{"name":"backup"},"mask":"upkeep"}}""", StatusCode.FailedPrecondition, "twin of" },
        { """{"updateMembers":{"tree":"backup","addReceivers":["a"]}}""", StatusCode.FailedPrecondition, "twin of" },
        {
            """{"updateTree":{"spec":{"name":"tv","leastCost":{"maxDelay":9}},"mask":"leastCost.maxDelay"}}""",
            StatusCode.FailedPrecondition, "max_delay"
        },
    };

    [Theory]
    [MemberData(nameof(Refusals))]
    public void What_a_pair_cannot_have_is_refused_by_name(string change, StatusCode code, string cause)
    {
        _network.Apply(Twin("backup", "tv"));
        _network.Apply(Create(new() { Name = "quick", LeastCost = new() { Source = "s", MaxDelay = 9 } }));
        var before = CheckedNetwork.Describe(_network.Engine.State);

        var rejection = _network.Engine.Apply(Request("n", Event.Parser.ParseJson(change))).Response.Rejection;

        Assert.Equal(code, (StatusCode)rejection.Code);
        Assert.Contains(cause, rejection.ToString());
        Assert.Equal(before, CheckedNetwork.Describe(_network.Engine.State));
    }

    [Fact]
    public void A_twin_moves_its_first_tree_out_of_the_way_and_is_computed_as_it_is_created()
    {
        Assert.Equal("rbas", PathIn("tv"));
        var computed = _network.Engine.State.ForkWithReservations("tv".Equals)
            .Compute(Twin("backup", "tv").CreateTree, Limits.None, default);

        var created = _network.Apply(Twin("backup", "tv"));

        Assert.Equal(["ras", "rbs"], Paths());
        Assert.Equal(created.Trees[0], computed);
    }

    [Fact]
    public void A_twin_follows_its_first_tree_and_is_deleted_with_it()
    {
        _network.Apply(Twin("backup", "tv"));

        var updated = _network.Apply(Setting(new() { Bandwidth = 2 }, "bandwidth"), AddReceivers("tv", "a")).Trees[0];
        var deleted = _network.Apply(DeleteTree("tv")).Trees;

        Assert.Equal((2, "s"), (updated.UpdatedSpec.Bandwidth, updated.UpdatedSpec.Twin.Source));
        Assert.Equal(new Membership { Tree = "backup", AddReceivers = { "a" } }, updated.Members);
        Assert.Equal([("backup", true), ("tv", true)], deleted.Select(delta => (delta.Tree, delta.Deleted)));
    }

    [Fact]
    public void A_first_tree_leaves_directed_links_alone_for_as_long_as_it_has_a_twin()
    {
        _network.Apply(Join("far", new Link { A = "r", B = "far", Directed = true }), AddReceivers("tv", "far"));

        _network.Apply(Twin("backup", "tv"));
        Assert.False(_network.Mirror.Trees["tv"].IsAttached("far"));

        _network.Apply(DeleteTree("backup"));
        Assert.True(_network.Mirror.Trees["tv"].IsAttached("far"));
    }

    [Fact]
    public void After_a_cut_both_feeds_take_the_way_that_is_left_and_part_again_when_they_can()
    {
        _network.Apply(Twin("backup", "tv"));

        Assert.Single(_network.Apply(FailLink("a", "r")).Trees);
        Assert.Empty(_network.Wait(2));
        Assert.Equal(["rbas", "rbs"], Paths());

        Assert.Empty(_network.Apply(RestoreLink("a", "r")).Trees);
        _network.Restart();
        Assert.Single(Assert.Single(_network.Wait(2)).Trees);
        Assert.Equal(["ras", "rbs"], Paths());
    }

    [Fact]
    public void Where_room_is_short_both_feeds_are_served_and_they_part_once_there_is_room()
    {
        _network.Apply(Setting(new() { Bandwidth = 5 }, "bandwidth"), Hog(priority: 0));

        _network.Apply(Twin("backup", "tv"));
        Assert.Empty(_network.Wait(2));
        Assert.Equal(["rbas", "rbs"], Paths());

        _network.Apply(DeleteTree("hog"));
        _network.Wait(2);
        Assert.Equal(["ras", "rbs"], Paths());
    }

    [Fact]
    public void A_twin_waits_behind_a_full_link_and_takes_room_only_from_a_lower_priority()
    {
        _network.Apply(Setting(new() { Bandwidth = 6 }, "bandwidth"), Hog(priority: 1), Twin("backup", "tv"));
        Assert.Equal(UnattachedReason.NoBandwidth, _network.Mirror.Trees["backup"].Placements["r"].Reason);
        Assert.True(_network.Mirror.Trees["tv"].IsAttached("r"));

        _network.Apply(DeleteTree("backup"), Setting(new() { Priority = 2 }, "priority"), Twin("backup", "tv"));

        Assert.Equal(["ras", "rbs"], Paths());
        Assert.False(_network.Mirror.Trees["hog"].IsAttached("r"));
    }

    private static Event Cable(string a, string b, double cost) =>
        new() { AddLink = new() { A = a, B = b, Cost = cost, Capacity = 10 } };

    /// <summary>It fills the link from a to r.</summary>
    private static Event Hog(uint priority)
    {
        var hog = new TreeSpec(ShortestPath("hog", "a", "r")) { Bandwidth = 10, Priority = priority };
        hog.ShortestPath.Weight = "hops";
        return Create(hog);
    }

    private static Event Setting(TreeSpec spec, string path) =>
        new() { UpdateTree = new() { Spec = new(spec) { Name = "tv" }, Mask = new() { Paths = { path } } } };

    private string PathIn(string tree) => string.Concat(_network.Mirror.Trees[tree].WayUp("r"));

    private string[] Paths() => [.. new[] { PathIn("tv"), PathIn("backup") }.Order(StringComparer.Ordinal)];
}
