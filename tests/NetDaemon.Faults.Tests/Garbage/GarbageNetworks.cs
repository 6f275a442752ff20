using NetDaemon.Testing;
using NetDaemon.V1;

namespace NetDaemon.Faults.Tests.Garbage;

internal static class GarbageNetworks
{
    /// <summary>One of the networks that garbage names, and the valid requests that fill it.</summary>
    public static (Network Network, List<ApplyRequest> History) Make(string name, int seed)
    {
        var network = new Network
        {
            Name = name,
            Mesh = name is "plane" or "sphere",
            Geometry = name == "sphere" ? Geometry.Sphere : Geometry.Plane,
        };
        if (name == "pairs")
        {
            return (network, [Testing.Make.Request(name, [.. RingWithPairs()])]);
        }

        var events = name == "links"
            ? new RandomMulticastEvents(seed, GarbageValues.Nodes)
            : new RandomEvents(seed, GarbageValues.Nodes);
        return (network, events.History(network, 30));
    }

    private static IEnumerable<Event> RingWithPairs()
    {
        string[] nodes = [.. Enumerable.Range(0, GarbageValues.Nodes).Select(node => $"n{node}")];
        return
        [
            .. nodes.Select(node => Testing.Make.Join(node)),
            .. nodes.Zip([.. nodes[1..], nodes[0]], (a, b) => Testing.Make.AddLink(a, b, 1)),
            MakeMulticast.Create(MakeMulticast.LeastCost("t0", "n0", "n3", "n6")),
            MakeMulticast.Twin("t1", of: "t0"),
            MakeMulticast.Create(MakeMulticast.LeastCost("t2", "n5", "n1")),
            MakeMulticast.Twin("t3", of: "t2"),
        ];
    }
}
