using Grpc.Core;
using NetDaemon.Engine.Model;
using NetDaemon.Testing;
using NetDaemon.V1;
using static NetDaemon.Engine.Tests.Queries.Asker;

namespace NetDaemon.Engine.Tests.Queries;

public class QueryRejectionTests
{
    private readonly Asker _asker = new();

    public QueryRejectionTests() =>
        _asker.Apply(Make.Join("a", 0, 0, demand: 0.5), Make.Join("b", 0, 0, demand: 1.5),
            Make.Join("c"), Make.AddLink("a", "b"));

    [Fact]
    public void Unknown_ids_are_not_found()
    {
        NotFound("pairs[1].b = \"x\": there is no such node",
            () => _asker.Ask(new CapacityRequest { Pairs = { Pair("a", "b"), Pair("a", "x") } }));
        NotFound("avoid[1] = \"x\": there is no such node",
            () => _asker.Ask(new ClearanceRequest { Avoid = { "a", "x" } }));
        NotFound("steps[1].ask = \"x\": there is no such node", () => Replay(new(), new() { Ask = "x" }));
        NotFound("steps[0].fail_node.id = \"x\": there is no such node",
            () => Replay(new ReplayStep { FailNode = new() { Id = "x" } }));
        NotFound("steps[0].fail_link.tag = \"x\": no link has this tag",
            () => Replay(new ReplayStep { FailLink = new() { Tag = "x" } }));
        NotFound("steps[0].fail_link.ends: there is no link between \"a\" and \"c\"",
            () => Replay(new ReplayStep { FailLink = Make.Ends("a", "c") }));
        NotFound("tree = \"x\": there is no such tree", () => _asker.Ask(new ReplayRequest { Tree = "x" }));
        NotFound("tree = \"x\": there is no such tree", () => _asker.Ask(new WeakPointsRequest { Tree = "x" }));
    }

    [Fact]
    public void Bad_values_are_invalid()
    {
        Invalid("pairs[0].a = \"\": must not be empty",
            () => _asker.Ask(new CapacityRequest { Pairs = { new NodePair() } }));
        Invalid(
            "weight = \"risk\": no link has this weight", () => _asker.Ask(new ClearanceRequest { Weight = "risk" }));
        Invalid("steps[0].fail_link: needs one of id, ends and tag", () => Replay(new ReplayStep { FailLink = new() }));
        Invalid("network_aggregate = 9: is not a known Aggregate",
            () => _asker.Ask(new ReplayRequest { NetworkAggregate = (Aggregate)9 }));
        Invalid("tree = \"\": must not be empty", () => _asker.Ask(new WeakPointsRequest()));
    }

    [Fact]
    public void Xor_on_a_fraction_is_invalid()
    {
        Invalid(
            "component_aggregate: AGGREGATE_XOR takes whole numbers only, and node \"a\" has demand 0.5",
            () => _asker.Ask(new ReplayRequest { ComponentAggregate = Aggregate.Xor, Steps = { new ReplayStep() } }));

        var request = new ReplayRequest { NetworkAggregate = Aggregate.Xor, Steps = { new ReplayStep() } };
        Assert.Equal(2 ^ 1, _asker.Ask(request).Answers[0].NetworkWeight);
        request.Steps.Add(new ReplayStep { FailLink = Make.Ends("a", "b") });
        Invalid(
            "network_aggregate: AGGREGATE_XOR takes whole numbers only, " +
            "and after steps[1] a component's weight is a fraction or infinite",
            () => _asker.Ask(request));
    }

    [Fact]
    public void An_answer_that_would_take_the_daemons_memory_is_refused()
    {
        _asker.Apply(new Event { AddLink = new Link { Id = new string('x', 1000), A = "a", B = "c" } });
        var request = new CapacityRequest { Pairs = { Enumerable.Repeat(Pair("a", "c"), 300_000) }, WithPaths = true };
        AssertRejected(
            StatusCode.ResourceExhausted,
            "pairs: the answer would pass 256 MiB; ask for fewer pairs in one call, or for no paths",
            () => _asker.Ask(request));
    }

    [Fact]
    public void A_report_does_not_change_why_a_request_is_rejected()
    {
        Event[] bad =
        [
            new(), new() { Join = new() }, new() { FailLink = new() }, new() { RemoveLink = new() { Tag = "x" } },
            Make.RestoreLink("a", "a"), Make.FailNode("x"), Make.Join("a"), Make.AddLink("a", "x"),
        ];
        Assert.All(bad, change => Assert.Equal(
            _asker.Engine.Apply(new() { Events = { Make.FailNode("a"), change } }).Response,
            _asker.Engine.Apply(
                new() { Events = { Make.FailNode("a"), change }, ReportConnectivity = true }).Response));
        Assert.Equal(1UL, _asker.State.Revision);
    }

    private static void NotFound(string message, Func<object> call) =>
        AssertRejected(StatusCode.NotFound, message, call);

    private static void Invalid(string message, Func<object> call) =>
        AssertRejected(StatusCode.InvalidArgument, message, call);

    private static void AssertRejected(StatusCode code, string message, Func<object> call)
    {
        var rejected = Assert.Throws<RejectedException>(call);
        Assert.Equal((code, message), (rejected.Code, rejected.Message));
    }

    private ReplayResponse Replay(params ReplayStep[] steps) => _asker.Ask(new ReplayRequest { Steps = { steps } });
}
