using NetDaemon.Engine.Model;
using NetDaemon.Engine.Routes;
using NetDaemon.Testing;
using NetDaemon.V1;

namespace NetDaemon.Engine.Tests.Routes;

/// <summary>
/// Three ways from s to t: a cheap and slow one over a, a dear and fast one over b, and a directed link between those.
/// The node x has no link.
/// </summary>
internal sealed class Sample
{
    private readonly NetworkEngine _engine = new(new Network { Name = "sample" }, new Limits());

    public Sample() => Apply(
    [
        .. "s a b t x".Split().Select(id => Make.Join(id)),
        Link("s", "a", cost: 1, delay: 10, capacity: 10, "radio"),
        Link("a", "t", cost: 1, delay: 10, capacity: 10, "radio"),
        Link("s", "b", cost: 5, delay: 2, capacity: 100, "fibre"),
        Link("b", "t", cost: 5, delay: 2, capacity: 100, "fibre", "radio"),
        new Event
        {
            AddLink = new Link { A = "s", B = "t", Cost = 6, Delay = 12, Directed = true, Weights = { ["loss"] = 3 } },
        },
    ]);

    public RouteLimits Limits { get; init; } = new();

    public CancellationToken Cancellation { get; init; }

    public RouteMap Map => new(_engine.State);

    public static Criterion By(string weight, Aggregate aggregate = Aggregate.Unspecified) =>
        new() { Weight = weight, Aggregate = aggregate };

    public static BestPathRequest Best(params Criterion[] criteria) =>
        new() { Sources = { "s" }, Targets = { "t" }, Criteria = { criteria } };

    public static ParetoPathsRequest Front(params Window[] windows) =>
        new() { Sources = { "s" }, Targets = { "t" }, Criteria = { By("cost"), By("delay") }, Windows = { windows } };

    public static NonlinearPathRequest Priced(params CostTerm[] terms) =>
        new() { Sources = { "s" }, Targets = { "t" }, Terms = { terms } };

    public static OrderedRouteRequest Ordered(string starts, string stops, OrderedRouteMode mode = default) => new()
    {
        Starts = { starts.Split(' ', StringSplitOptions.RemoveEmptyEntries) },
        Stops = { stops.Split(' ', StringSplitOptions.RemoveEmptyEntries) },
        Mode = mode,
    };

    public static string Show(ScoredPath route) =>
        route.Path is null ? "none" : $"{string.Join(' ', route.Path.Nodes)}: {string.Join(' ', route.Values)}";

    public void Apply(params Event[] events) =>
        Assert.Null(_engine.Apply(Make.Request("sample", events)).Response.Rejection);

    public BestPathResponse Ask(BestPathRequest request) => BestPathQuery.Answer(request, Map, Limits, Cancellation);

    public ParetoPathsResponse Ask(ParetoPathsRequest request) =>
        ParetoQuery.Answer(request, Map, Limits, Cancellation);

    public NonlinearPathResponse Ask(NonlinearPathRequest request) =>
        NonlinearQuery.Answer(request, Map, Limits, Cancellation);

    public OrderedRouteResponse Ask(OrderedRouteRequest request) =>
        OrderedRouteQuery.Answer(request, Map, Limits, Cancellation);

    private static Event Link(string a, string b, double cost, double delay, double capacity, params string[] tags) =>
        new() { AddLink = new Link { A = a, B = b, Cost = cost, Delay = delay, Capacity = capacity, Tags = { tags } } };
}
