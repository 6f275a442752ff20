using NetDaemon.V1;

namespace NetDaemon.LoadTest.Workloads;

/// <summary>
/// A capacitated tree on a mesh of uniform points around its root. In turn a new node joins and a random one
/// leaves, so the size stays as it is.
/// </summary>
internal static class MeshChurn
{
    public const double Side = 1000;

    public static Scenario Create(int nodes, int seed, CapacitatedTree? tree = null)
    {
        var create = Terrain.AccessTree(tree ?? new(), meanDemand: 1, [Id(0)]);
        return new Scenario(new Network { Mesh = true }, Nodes(nodes, seed).Append(create), Churn(nodes, seed));
    }

    public static string Id(long number) => $"n{number}";

    public static Event Join(string id, double x, double y) =>
        new() { Join = new Join { Node = new Node { Id = id, Position = new Position { X = x, Y = y } } } };

    private static IEnumerable<Event> Nodes(int count, int seed)
    {
        var random = new Random(seed);
        yield return Join(Id(0), Side / 2, Side / 2);
        for (var number = 1; number < count; number++)
        {
            yield return Join(Id(number), random.NextDouble() * Side, random.NextDouble() * Side);
        }
    }

    private static IEnumerable<Event> Churn(int count, int seed)
    {
        // The seed is mixed, or newcomers would stand exactly where the first nodes do.
        var random = new Random(seed ^ 0x5EED5EED);
        var present = Enumerable.Range(1, count - 1).Select(number => (long)number).ToArray();
        for (long number = count; ; number++)
        {
            yield return Join(Id(number), random.NextDouble() * Side, random.NextDouble() * Side);
            var leaver = random.Next(present.Length);
            yield return new Event { Leave = new NodeSelector { Id = Id(present[leaver]) } };
            present[leaver] = number;
        }
    }
}
