using NetDaemon.V1;

namespace NetDaemon.Testing;

/// <summary>Short ways to write the events of multicast trees.</summary>
internal static class MakeMulticast
{
    public static TreeSpec Bottleneck(string name, string source, params IEnumerable<string> receivers) =>
        new() { Name = name, Bottleneck = new BottleneckTree { Source = source, Receivers = { receivers } } };

    public static TreeSpec Eccentricity(string name, IEnumerable<string> sources, IEnumerable<string> receivers) =>
        new() { Name = name, Eccentricity = new EccentricityTree { Sources = { sources }, Receivers = { receivers } } };

    public static TreeSpec Farthest(
        string name, string source, IEnumerable<string> receivers, IEnumerable<string> avoid) =>
        new() { Name = name, Farthest = new() { Source = source, Receivers = { receivers }, Avoid = { avoid } } };

    public static TreeSpec ShortestPath(string name, string source, params IEnumerable<string> receivers) =>
        new() { Name = name, ShortestPath = new ShortestPathTree { Source = source, Receivers = { receivers } } };

    public static TreeSpec LeastCost(string name, string source, params IEnumerable<string> receivers) =>
        new() { Name = name, LeastCost = new LeastCostTree { Source = source, Receivers = { receivers } } };

    public static Event Create(TreeSpec spec) => new() { CreateTree = spec };

    public static Event Twin(string name, string of) => Create(new() { Name = name, Twin = new() { Of = of } });

    public static Event AddReceivers(string tree, params string[] nodes) =>
        new() { UpdateMembers = new Membership { Tree = tree, AddReceivers = { nodes } } };

    public static Event RemoveReceivers(string tree, params string[] nodes) =>
        new() { UpdateMembers = new Membership { Tree = tree, RemoveReceivers = { nodes } } };

    /// <summary>A link whose capacity and delay are both this number.</summary>
    public static Event Weighted(string a, string b, double weight) =>
        new() { AddLink = new Link { A = a, B = b, Capacity = weight, Delay = weight } };
}
