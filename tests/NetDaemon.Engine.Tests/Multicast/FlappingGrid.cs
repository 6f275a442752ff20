using NetDaemon.Testing;
using NetDaemon.V1;

namespace NetDaemon.Engine.Tests.Multicast;

/// <summary>A seeded grid, and requests that fail, restore and reweigh it. Node and link ids are numbers.</summary>
internal sealed class FlappingGrid(int seed, int side)
{
    private readonly Random _random = new(seed);
    private readonly Queue<Event> _repairs = [];

    private string AnyNode => $"{_random.Next(side * side)}";

    private string AnyLink => $"{_random.Next(2 * side * (side - 1))}";

    private double AnyWeight => seed % 2 == 0 ? _random.Next(5) : Math.Round(_random.NextDouble() * 9, 1);

    public IEnumerable<Event> Build()
    {
        var nodes = Enumerable.Range(0, side * side);
        var ends = nodes.Where(node => node % side > 0).Select(node => (A: node - 1, B: node))
            .Concat(nodes.Skip(side).Select(node => (A: node - side, B: node)));
        return nodes.Select(node => Make.Join($"{node}")).Concat(ends.Select((pair, number) => new Event
        {
            AddLink = Weighed(
                new Link { Id = $"{number}", A = $"{pair.A}", B = $"{pair.B}", Directed = _random.Next(15) == 0 }),
        }));
    }

    public Event NewTree(int number)
    {
        var spec = (number % 3) switch
        {
            0 => MakeMulticast.Bottleneck($"t{number}", "0", Nodes(6)),
            1 => MakeMulticast.Eccentricity($"t{number}", Nodes(1 + _random.Next(4)), Nodes(6)),
            _ => MakeMulticast.Farthest($"t{number}", AnyNode, Nodes(3), Nodes(2)),
        };
        spec.Tolerance = _random.Next(4) == 0 ? 0.25 : 0;
        spec.Bottleneck?.Algorithm = (BottleneckAlgorithm)_random.Next(4);
        spec.Bottleneck?.SpanAll = _random.Next(4) == 0;
        return MakeMulticast.Create(spec);
    }

    public Event[] NextRequest(int trees) =>
        [.. Enumerable.Range(0, _random.Next(4) == 0 ? 4 : 1).Select(_ => Next(trees))];

    private Event Next(int trees) => _random.Next(10) switch
    {
        _ when _random.Next(side * 2) < _repairs.Count => _repairs.Dequeue(),
        < 4 when new LinkSelector { Id = AnyLink } is var link =>
            Fail(new() { FailLink = link }, new() { RestoreLink = link }),
        4 when AnyNode is var node => Fail(Make.FailNode(node), Make.RestoreNode(node)),
        5 when trees > 0 => MakeMulticast.AddReceivers($"t{_random.Next(trees)}", AnyNode),
        6 when trees > 0 => MakeMulticast.RemoveReceivers($"t{_random.Next(trees)}", Nodes(4)),
        _ => new Event { UpdateLink = new UpdateLink { Link = Weighed(new Link { Id = AnyLink }) } },
    };

    private Event Fail(Event failure, Event repair)
    {
        _repairs.Enqueue(repair);
        return failure;
    }

    private Link Weighed(Link link) => new(link) { Cost = AnyWeight, Capacity = AnyWeight, Delay = AnyWeight };

    private string[] Nodes(int most) => [.. Enumerable.Range(0, most).Select(_ => AnyNode).Distinct()];
}
