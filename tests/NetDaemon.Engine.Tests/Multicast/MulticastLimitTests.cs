using Grpc.Core;
using NetDaemon.Engine.Model;
using NetDaemon.V1;
using static NetDaemon.Testing.Make;
using static NetDaemon.Testing.MakeMulticast;

namespace NetDaemon.Engine.Tests.Multicast;

public sealed class MulticastLimitTests
{
    [Fact]
    public void Bad_trees_and_member_changes_are_rejected_by_field_and_value()
    {
        const StatusCode Invalid = StatusCode.InvalidArgument;
        var network = Scenario.Of("s-r:1", Bottleneck("t", "s", "r"));
        network.Apply(Create(Eccentricity("e", ["r"], [])));
        (Event Change, StatusCode Code, string Message)[] cases =
        [
            (Create(Bottleneck("u", "")), Invalid, "bottleneck.source = \"\""),
            (Create(Bottleneck("u", "s", "x")), StatusCode.NotFound, "bottleneck.receivers = \"x\""),
            (Create(Farthest("u", "s", [], ["x"])), StatusCode.NotFound, "farthest.avoid = \"x\""),
            (Create(Eccentricity("u", [], ["r"])), Invalid, "eccentricity.sources: needs at least one node"),
            (Create(new(Bottleneck("u", "s")) { Tolerance = -1 }), Invalid, "tolerance = -1"),
            (Create(new() { Name = "u", Bottleneck = new() { Source = "s", Algorithm = (BottleneckAlgorithm)9 } }),
                Invalid, "algorithm = 9"),
            (Create(new() { Name = "u", Bottleneck = new() { Source = "s", Weight = "w" } }),
                Invalid, "bottleneck.weight = \"w\""),
            (Create(new() { Name = "u", Farthest = new() { Source = "s", Weight = "w" } }),
                Invalid, "farthest.weight = \"w\""),
            (Create(new() { Name = "u", Eccentricity = new() { Sources = { "s" }, Weight = "w" } }),
                Invalid, "eccentricity.weight = \"w\""),
            (new() { UpdateMembers = new() { Tree = "t", AddSources = { "r" } } }, Invalid, "has no list of sources"),
            (new() { UpdateMembers = new() { Tree = "e", AddAvoid = { "r" } } }, Invalid, "has no list of avoid"),
            (new() { UpdateMembers = new() { Tree = "e", RemoveSources = { "r" } } },
                StatusCode.FailedPrecondition, "without sources"),
            (Leave("s"), StatusCode.FailedPrecondition, "only source of tree \"t\""),
            (Leave("r"), StatusCode.FailedPrecondition, "only source of tree \"e\""),
        ];

        Assert.All(cases, bad =>
        {
            var rejection = network.Try(bad.Change).Response.Rejection;
            Assert.Equal(bad.Code, (StatusCode)rejection.Code);
            Assert.Contains(bad.Message, rejection.Message);
        });
    }

    [Fact]
    public void A_failure_that_no_tree_uses_makes_none_of_them_work()
    {
        var network = Scenario.Of("s-r:9 s-a:1 a-r:1 s-b:1 b-r:1", Bottleneck("t", "s", "r"));
        var trees = Enumerable.Range(0, 1000).Select(number => Create(Bottleneck($"b{number}", "s", "r")));
        var state = network.Engine.State;
        state.Transact([.. trees], Limits.None);
        state.Transact([FailLink("s", "a")], Limits.None);

        var before = GC.GetAllocatedBytesForCurrentThread();
        var commit = state.Transact([FailLink("s", "b")], Limits.None);

        // Less than one object for each tree.
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 10_000);
        Assert.Empty(commit.Trees);
    }

    [Fact]
    public void Every_kind_goes_the_other_way_round_a_long_ring()
    {
        const int Nodes = 60_000;
        var state = new NetworkEngine(new Network(), Limits.None).State;
        var (ids, far) = (Enumerable.Range(0, Nodes).Select(node => $"{node}").ToArray(), $"{Nodes / 3}");
        var links = ids.Select((id, node) => Weighted(id, ids[(node + 1) % Nodes], 1));
        state.Transact([.. ids.Select(id => Join(id)), .. links], Limits.None);
        TreeSpec[] trees = [Bottleneck("b", "0", far), Eccentricity("e", ["0"], [far]), Farthest("f", "0", [far], [])];
        var created = state.Transact([.. trees.Select(Create)], Limits.None).Trees;
        Assert.All(created, tree => Assert.Equal((Nodes / 3) + 1u, tree.Summary.Attached));

        var deltas = state.Transact([FailLink("0", "1")], Limits.None).Trees;

        Assert.Equal([1, Nodes * 2 / 3, double.PositiveInfinity], deltas.Select(tree => tree.Summary.Objective));
        Assert.All(deltas, tree => Assert.Equal((Nodes * 2 / 3) + 1u, tree.Summary.Attached));
    }
}
