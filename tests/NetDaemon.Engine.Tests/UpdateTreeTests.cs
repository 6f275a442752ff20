using Google.Protobuf.WellKnownTypes;
using Grpc.Core;
using NetDaemon.V1;
using static NetDaemon.Testing.Make;

namespace NetDaemon.Engine.Tests;

public sealed class UpdateTreeTests
{
    private readonly CheckedNetwork _network = CheckedNetwork.Mesh();

    public UpdateTreeTests() =>
        _network.Apply([.. Enumerable.Range(0, 7).Select(node => Join($"{node}", node, 0)), Capacitated("t", 6, "0")]);

    [Fact]
    public void A_lower_capacity_moves_one_branch_and_a_higher_one_moves_nothing()
    {
        var lower = _network.Apply(Capacity(4)).Trees.Single();
        var higher = _network.Apply(Capacity(9)).Trees.Single();

        Assert.Equal(("5", "0"), (lower.Changes.Single().Node, lower.Changes.Single().Parent));
        Assert.Empty(higher.Changes);
        Assert.Equal(new TreeSpec { Name = "t", Capacitated = new() { Capacity = 9 } }, higher.UpdatedSpec);
        Assert.Equal(["0"], _network.Tree("t").Spec.Capacitated.Roots);
    }

    [Fact]
    public void A_path_replaces_its_field_alone_and_an_absent_value_is_the_default()
    {
        TreeSpec Updated(Upkeep? upkeep, string path) =>
            _network.Engine.Apply(Request("n", Update(new() { Upkeep = upkeep }, path))).Commit!.Trees[0].UpdatedSpec;

        Updated(new Upkeep { Revert = true, RevertSeconds = 0, MovesPerMinute = 5 }, "upkeep");

        Assert.Equal(
            new Upkeep { Revert = true, RevertSeconds = 0, MovesPerMinute = 7 },
            Updated(new Upkeep { MovesPerMinute = 7 }, "upkeep.moves_per_minute").Upkeep);
        Assert.True(Updated(null, "upkeep.revert_seconds").Upkeep is { Revert: true, HasRevertSeconds: false });
        Assert.Null(Updated(null, "upkeep").Upkeep);
    }

    [Fact]
    public void A_rejected_request_leaves_the_old_rules_in_force()
    {
        Assert.NotNull(_network.Try(Capacity(1), Leave("nobody")).Response.Rejection);

        Assert.Equal("5", _network.Apply(Leave("6"), Join("7", 6, 0)).Trees[0].Changes[0].Parent);
    }

    [Fact]
    public void Each_bad_update_is_rejected_by_its_cause()
    {
        (Event Update, StatusCode Code, string Cause)[] cases =
        [
            (new() { UpdateTree = new() }, StatusCode.InvalidArgument, "update_tree.spec"),
            (Update(new() { Name = "u" }, "upkeep"), StatusCode.NotFound, "there is no such tree"),
            (Update(new()), StatusCode.InvalidArgument, "must name some of upkeep"),
            (Update(new(), "capacitated.roots"), StatusCode.InvalidArgument, "may name only"),
            (Update(new(), "bottleneck.weight"), StatusCode.InvalidArgument, "may name only"),
            (Update(new() { Bottleneck = new() }, "upkeep"), StatusCode.InvalidArgument, "is capacitated, and stays"),
            (Update(new(), "capacitated.capacity"), StatusCode.InvalidArgument, "must be more than 0"),
            (Update(new() { Tolerance = 1 }, "tolerance"), StatusCode.InvalidArgument, "tolerance"),
            (Update(new() { Upkeep = new() { RevertSeconds = double.NaN } }, "upkeep"), StatusCode.InvalidArgument,
                "upkeep.revert_seconds"),
        ];

        Assert.All(cases, bad =>
        {
            var rejection = _network.Try(bad.Update).Response.Rejection;
            Assert.Equal(bad.Code, (StatusCode)rejection.Code);
            Assert.Contains(bad.Cause, rejection.Message);
        });
    }

    private static Event Capacity(double capacity) =>
        Update(new() { Capacitated = new() { Capacity = capacity } }, "capacitated.capacity");

    private static Event Update(TreeSpec spec, params string[] paths)
    {
        spec.Name = spec.Name.Length > 0 ? spec.Name : "t";
        return new Event { UpdateTree = new() { Spec = spec, Mask = new FieldMask { Paths = { paths } } } };
    }
}
