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
        var events = name == "links"
            ? new RandomMulticastEvents(seed, GarbageValues.Nodes)
            : new RandomEvents(seed, GarbageValues.Nodes);
        return (network, events.History(network, 30));
    }
}
