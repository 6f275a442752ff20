using NetDaemon.V1;

namespace NetDaemon.Testing.Queries;

/// <summary>
/// Seeded questions and events for a network that starts in a given shape. Each event is valid, and is made in
/// <see cref="Model"/> as it is handed out. Nodes n0 and n1 never leave, so that trees can start from them.
/// </summary>
internal sealed class Churn(int seed, string network = "net")
{
    private static readonly double[] Capacities = [0, 1, 1, 2, 5, 5, 7.5, 10, 40, double.PositiveInfinity];

    private readonly Random _random = new(seed);
    private int _links;

    public NetworkModel Model { get; } = new(new Network { Name = network });

    public PlainGraph Usable => PlainGraph.Of(Model);

    private List<Node> Nodes => [.. Model.Nodes.Values];

    private List<Link> Links => [.. Model.Links.Values];

    private string AnyNode => Any(Nodes).Id;

    public Event[] Start(Shape shape, int nodes) =>
    [
        .. Enumerable.Range(0, nodes).Select(node => Made(Make.Join(NewNode($"n{node}")))),
        .. shape.Links(nodes, _random).Select(ends =>
            Made(new Event { AddLink = NewLink($"n{ends.A}", $"n{ends.B}") })),
    ];

    public Event Next() => Made(_random.Next(Links.Count == 0 ? 2 : 20) switch
    {
        0 => NewJoin(),
        1 => new Event { AddLink = NewLink(AnyNode) },
        2 when AnyNode is not ("n0" or "n1") and var id => Make.Leave(id),
        3 => new Event { RemoveLink = new LinkSelector { Id = Any(Links).Id } },
        4 => new Event { UpdateNode = new() { Node = new Node { Id = AnyNode, Demand = _random.Next(4) } } },
        5 or 6 or 7 =>
            new Event { UpdateLink = new() { Link = new Link { Id = Any(Links).Id, Capacity = Any(Capacities) } } },
        8 or 9 or 10 => Make.RestoreNode(Nodes.Find(node => node.Down)?.Id ?? AnyNode),
        11 or 12 or 13 or 14 => new Event { RestoreLink = Selector(Links.Find(link => link.Down) ?? Any(Links)) },
        _ => AnyFailure(),
    });

    public Event NextFailure() => Made(AnyFailure());

    public CapacityRequest Capacity(int pairs) =>
        new() { Network = network, Pairs = { Pairs(pairs) }, WithPaths = OneIn(2) };

    public ClearanceRequest Clearance(int pairs) => new()
    {
        Network = network,
        Avoid = { Enumerable.Range(0, _random.Next(4)).Select(_ => AnyNode) },
        Weight = Any(["", "delay", "hops"]),
        Pairs = { Pairs(pairs) },
        WithPaths = OneIn(2),
    };

    public ReplayRequest Replay(int steps) => new()
    {
        Network = network,
        Steps =
        {
            Enumerable.Range(0, steps).Select(_ => (OneIn(6) ? null : AnyFailure()) switch
            {
                { FailLink: { } links } => new ReplayStep { FailLink = links, Ask = OneIn(4) ? "" : AnyNode },
                var other => new ReplayStep { FailNode = other?.FailNode, Ask = AnyNode },
            }),
        },
        ComponentAggregate = Any(Enum.GetValues<Aggregate>()),
        NetworkAggregate = Any(Enum.GetValues<Aggregate>()),
    };

    private Event Made(Event change)
    {
        Model.Apply(change);
        return change;
    }

    private Event AnyFailure() =>
        Links.Count == 0 || OneIn(4) ? Make.FailNode(AnyNode) : new Event { FailLink = Selector(Any(Links)) };

    private LinkSelector Selector(Link link) =>
        link.Tags.Count > 0 && OneIn(3) ? new() { Tag = Any(link.Tags) }
        : OneIn(3) ? Make.Ends(link.B, link.A)
        : new() { Id = link.Id };

    /// <summary>It takes the first id that is free, so ids come back.</summary>
    private Event NewJoin()
    {
        var id = Enumerable.Range(0, Nodes.Count + 1).Select(number => $"n{number}")
            .Except(Nodes.Select(node => node.Id)).First();
        return Make.Join(NewNode(id), [.. Enumerable.Range(0, _random.Next(4)).Select(_ => NewLink(id))]);
    }

    private Node NewNode(string id) => new()
    {
        Id = id,
        Demand = OneIn(15) ? 0 : _random.Next(1, 4),
        Position = new Position { X = _random.Next(100), Y = _random.Next(100) },
        Down = OneIn(30),
    };

    private Link NewLink(string a, string? b = null) => new()
    {
        Id = $"l{_links++}",
        A = a,
        B = b ?? Any(Nodes.FindAll(node => node.Id != a)).Id,
        Capacity = Any(Capacities),
        Delay = _random.Next(6),
        Tags = { Enumerable.Range(0, OneIn(2) ? 0 : _random.Next(4)).Select(_ => $"duct{_random.Next(12)}") },
        Directed = OneIn(30),
        Down = OneIn(30),
    };

    private IEnumerable<NodePair> Pairs(int count) =>
        Enumerable.Range(0, count).Select(_ => new NodePair { A = AnyNode, B = AnyNode });

    private bool OneIn(int odds) => _random.Next(odds) == 0;

    private T Any<T>(IReadOnlyList<T> items) => items[_random.Next(items.Count)];
}
