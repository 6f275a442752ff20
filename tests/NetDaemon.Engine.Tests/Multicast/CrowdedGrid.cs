using NetDaemon.Testing;
using NetDaemon.V1;

namespace NetDaemon.Engine.Tests.Multicast;

/// <summary>
/// A <see cref="FlappingGrid"/> under many trees with sources of their own, so that they share their searches. Leaves
/// join and leave, and new links appear. Two seeds in three have no directed link.
/// </summary>
internal sealed class CrowdedGrid(int seed, int side, int trees)
{
    private readonly FlappingGrid _grid = new(seed, side);
    private readonly Random _random = new(seed + 1000);
    private readonly Queue<string> _leaves = [];
    private int _made;

    private int AnyNode => _random.Next(side * side);

    public IEnumerable<Event[]> History(int requests) =>
        Enumerable.Range(0, requests).Select(step => step == 0 ? Build() : NextRequest());

    private Event[] Build()
    {
        Event[] events = [.. _grid.Build(), .. Enumerable.Range(0, trees).Select(_grid.NewTree)];
        foreach (var change in events)
        {
            change.AddLink?.Directed &= seed % 3 == 0;
            change.CreateTree?.Bottleneck?.Source = $"{AnyNode}";
        }

        return events;
    }

    private Event[] NextRequest() => _random.Next(12) switch
    {
        0 => Leaf(),
        1 when _leaves.Count > 0 => [NewLink(_leaves.Peek(), AnyNode)],
        2 when _leaves.Count > 0 => [Make.Leave(_leaves.Dequeue())],
        3 => [Diagonal()],
        4 => [.. Leaf(), Diagonal(), .. _grid.NextRequest(trees: 0)],
        _ => _grid.NextRequest(_random.Next(4) == 0 ? trees : 0),
    };

    private Event[] Leaf()
    {
        var leaf = $"leaf{_made++}";
        _leaves.Enqueue(leaf);
        return [Make.Join(leaf), NewLink(leaf, AnyNode)];
    }

    private Event Diagonal()
    {
        var node = AnyNode;
        return NewLink($"{node}", (node + side + 1) % (side * side));
    }

    private Event NewLink(string a, int b) => MakeMulticast.Weighted(a, $"{b}", _random.Next(36) / 4.0);
}
