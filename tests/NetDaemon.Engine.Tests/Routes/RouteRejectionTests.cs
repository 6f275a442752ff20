using Grpc.Core;
using NetDaemon.Engine.Model;
using NetDaemon.Engine.Routes;
using NetDaemon.V1;
using static NetDaemon.Engine.Tests.Routes.Sample;

namespace NetDaemon.Engine.Tests.Routes;

public class RouteRejectionTests
{
    private readonly Sample _sample = new();

    [Fact]
    public void An_unknown_node_is_named()
    {
        NotFound("targets[1] = \"y\"", () => _sample.Ask(With(Best(By("cost")), request => request.Targets.Add("y"))));
        NotFound("sources[1] = \"y\"", () => _sample.Ask(With(Front(), request => request.Sources.Add("y"))));
        NotFound("windows[0].node = \"y\"", () => _sample.Ask(Front(new Window { Node = "y" })));
        NotFound("waits[0].node = \"y\"", () => _sample.Ask(Waiting("y", 0, 1)));
        NotFound("stops[1] = \"y\"", () => _sample.Ask(Ordered("s", "a y")));

        static void NotFound(string start, Func<object> ask) => Rejected(StatusCode.NotFound, start, ask);
    }

    [Fact]
    public void Bad_criteria_ends_and_filters_are_named()
    {
        Invalid("criteria: must hold", () => _sample.Ask(Best()));
        Invalid("criteria[1].weight = \"jitter\"", () => _sample.Ask(Best(By("cost"), By("jitter"))));
        Invalid("criteria[0].weight = \"\"", () => _sample.Ask(Best(By(""))));
        Invalid("criteria[0].aggregate = Product", () => _sample.Ask(Best(By("cost", Aggregate.Product))));
        Invalid("criteria[0].aggregate = 9", () => _sample.Ask(Best(By("cost", (Aggregate)9))));
        Invalid("sources: must name", () => _sample.Ask(With(Front(), request => request.Sources.Clear())));
        Invalid("filter.min_capacity = -1", () =>
            _sample.Ask(With(Front(), request => request.Filter = new() { MinCapacity = -1 })));
    }

    [Fact]
    public void A_malformed_window_or_wait_is_named()
    {
        Invalid("windows[0].criterion = 2", () => _sample.Ask(Front(new Window { Criterion = 2 })));
        Invalid(
            "windows[1].min = 3: is above", () => _sample.Ask(Front(new Window(), new Window { Min = 3, Max = 2 })));
        Invalid("windows[0].max = NaN", () => _sample.Ask(Front(new Window { Max = double.NaN })));
        Invalid("waits[0].values: there are 1", () => _sample.Ask(Waiting("a", 1)));
        Invalid("waits[0].values[1] = -1", () => _sample.Ask(Waiting("a", 0, -1)));
        Invalid("waits[0].values[0] = Infinity", () => _sample.Ask(Waiting("a", double.PositiveInfinity, 0)));
    }

    [Fact]
    public void A_malformed_term_is_named()
    {
        var radio = new CostTerm { Tag = "radio" };

        Invalid("terms: must hold", () => _sample.Ask(Priced()));
        Invalid("terms[1].tag", () => _sample.Ask(Priced(radio, new CostTerm())));
        Invalid("terms[0].coefficient = 0", () => _sample.Ask(Priced(new CostTerm(radio) { Coefficient = 0 })));
        Invalid("terms[0].exponent = 0.5", () => _sample.Ask(Priced(new CostTerm(radio) { Exponent = 0.5 })));
        Invalid(
            "aggregate = Min", () => _sample.Ask(With(Priced(radio), request => request.Aggregate = Aggregate.Min)));
        Invalid("weight = \"jitter\"", () => _sample.Ask(With(Priced(radio), request => request.Weight = "jitter")));
    }

    [Theory]
    [InlineData("s", "s a s", "stops[2] = \"s\": comes twice")]
    [InlineData("s b", "s a", "starts[1] = \"b\": is not among the stops")]
    [InlineData("a", "s a", "stops[0] = \"s\": is not among the starts")]
    [InlineData("s", "", "starts[0] = \"s\": is not among the stops")]
    [InlineData("", "s", "starts: must name")]
    public void Stops_that_cannot_be_covered_in_order_are_named(string starts, string stops, string message) =>
        Invalid(message, () => _sample.Ask(Ordered(starts, stops, OrderedRouteMode.Cover)));

    [Fact]
    public void A_search_past_a_limit_says_what_to_narrow()
    {
        var endless = Waiting("a", 0, 0.001);
        endless.Windows.Add(new Window { Criterion = 1, Min = 1e6 });

        Exhausted("limit of 1 MiB; narrow it", new() { SearchBytes = 1 << 20 }, sample => sample.Ask(endless));
        Exhausted(
            "1,000 comparisons of labels; narrow it", new() { Comparisons = 1000 }, sample => sample.Ask(endless));
        Exhausted("name fewer", new() { SearchBytes = 64 }, sample => sample.Ask(Ordered("s", "a b t")));
        Exhausted("the answer would outgrow", new() { AnswerBytes = 60 }, sample => sample.Ask(Front()));
        Exhausted("fewer targets", new() { AnswerBytes = 10 }, sample => sample.Ask(Best(By("cost"))));
        Exhausted("takes at most 64", new(), sample => sample.Ask(Best([.. Enumerable.Repeat(By("cost"), 65)])));
        Exhausted("takes at most 1", new() { TableEntries = 20 }, sample => sample.Ask(Front()));

        static void Exhausted(string part, RouteLimits limits, Func<Sample, object> ask) =>
            Assert.Contains(
                part, Rejected(StatusCode.ResourceExhausted, "", () => ask(new Sample { Limits = limits })));
    }

    [Fact]
    public void Every_search_stops_when_cancelled()
    {
        var sample = new Sample { Cancellation = new CancellationToken(canceled: true) };

        Assert.Throws<OperationCanceledException>(() => sample.Ask(Best(By("cost"))));
        Assert.Throws<OperationCanceledException>(() => sample.Ask(Front()));
        Assert.Throws<OperationCanceledException>(() => sample.Ask(Priced(new CostTerm { Tag = "radio" })));
        Assert.Throws<OperationCanceledException>(() => sample.Ask(Ordered("s", "t")));
    }

    private static ParetoPathsRequest Waiting(string node, params double[] values) =>
        With(Front(), request => request.Waits.Add(new Wait { Node = node, Values = { values } }));

    private static T With<T>(T request, Action<T> change)
    {
        change(request);
        return request;
    }

    private static void Invalid(string start, Func<object> ask) => Rejected(StatusCode.InvalidArgument, start, ask);

    private static string Rejected(StatusCode code, string start, Func<object> ask)
    {
        var rejected = Assert.Throws<RejectedException>(ask);
        Assert.StartsWith(start, rejected.Message);
        Assert.Equal(code, rejected.Code);
        return rejected.Message;
    }
}
