using NetDaemon.Engine;
using NetDaemon.Engine.Model;
using NetDaemon.V1;
using static NetDaemon.Testing.Make;

namespace NetDaemon.Benchmarks.Cliffs;

/// <summary>Capacitated trees whose clusters are full, or deep. The size is the number of nodes.</summary>
internal static class CapacitatedShapes
{
    private const string Root = "0";

    public static Shape[] All { get; } =
    [
        new("demands", "A mesh of 100,000 nodes with demands of 0, 1, 7, 60 and 150, capacity 100", 100_000, Demands),
        new("chain", "A chain of 200,000 nodes, with half of that as the capacity", 200_000, Chain),
        new("ring", "A ring of 50,000 nodes that respects its links' capacities", 50_000, Ring),
        new("ladder", "A ladder of 50,000 nodes that respects its links' capacities", 50_000, Ladder),
    ];

    private static IEnumerable<Timing> Demands(int nodes)
    {
        var random = new Random(1);
        var demands = random.GetItems([0.0, 1, 7, 60, 150], nodes);
        var state = Load(mesh: true, demands.Select((demand, node) =>
            Join($"{node}", 1000 * random.NextDouble(), 1000 * random.NextDouble(), demand)));
        yield return Timing.Of("The first tree", state, Testing.Make.Capacitated("t", 100, Root));
        yield return Timing.Of("The root fails", state, FailNode(Root));
        yield return Timing.Of("The root returns", state, RestoreNode(Root));
    }

    private static IEnumerable<Timing> Chain(int nodes)
    {
        var state = Load(mesh: false, Line(nodes));
        yield return Timing.Of("The first tree", state, Testing.Make.Capacitated("t", nodes / 2, Root));
    }

    private static IEnumerable<Timing> Ring(int nodes)
    {
        var last = $"{nodes - 1}";
        var state = Load(mesh: false, [.. Line(nodes), Wide(last, Root, nodes)]);
        yield return Timing.Of("The first tree", state, RespectingLinks(nodes));
        yield return Timing.Of("The root is cut off", state, FailLink(Root, "1"), FailLink(last, Root));
        yield return Timing.Of("One link returns", state, RestoreLink(last, Root));
    }

    /// <summary>Every node of a rail that is cut off has a rung to a node as deep in the other rail.</summary>
    private static IEnumerable<Timing> Ladder(int nodes)
    {
        var rungs = Enumerable.Range(0, nodes / 2).Select(rung => Wide($"{2 * rung}", $"{(2 * rung) + 1}", nodes));
        var state = Load(mesh: false, [.. Line(nodes, step: 2), .. rungs]);
        yield return Timing.Of("The first tree", state, RespectingLinks(nodes));
        yield return Timing.Of("A rail is cut at the root", state, FailLink(Root, "2"));
    }

    private static Event RespectingLinks(int nodes)
    {
        var tree = Testing.Make.Capacitated("t", nodes, Root);
        tree.CreateTree.Capacitated.RespectLinkCapacity = true;
        return tree;
    }

    private static IEnumerable<Event> Line(int nodes, int step = 1) =>
        Enumerable.Range(0, nodes).Select(node => Join(new Node { Id = $"{node}", Demand = 1 }))
            .Concat(Enumerable.Range(step, nodes - step).Select(node => Wide($"{node - step}", $"{node}", nodes)));

    private static Event Wide(string a, string b, double capacity) =>
        new() { AddLink = new Link { A = a, B = b, Cost = 1, Capacity = capacity } };

    private static NetworkState Load(bool mesh, IEnumerable<Event> events)
    {
        var state = new NetworkEngine(new Network { Name = "bench", Mesh = mesh }, Limits.None).State;
        state.Transact([.. events], Limits.None);
        return state;
    }
}
