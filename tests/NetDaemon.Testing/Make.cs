using NetDaemon.V1;

namespace NetDaemon.Testing;

/// <summary>Short ways to write events.</summary>
internal static class Make
{
    public static Event Join(string id, params Link[] links) => Join(new Node { Id = id }, links);

    public static Event Join(string id, double x, double y, double demand = 1) =>
        Join(new Node { Id = id, Position = new Position { X = x, Y = y }, Demand = demand });

    public static Event Join(Node node, params Link[] links) =>
        new() { Join = new Join { Node = node, Links = { links } } };

    public static Event Leave(string id) => new() { Leave = new NodeSelector { Id = id } };

    public static Event FailNode(string id) => new() { FailNode = new NodeSelector { Id = id } };

    public static Event RestoreNode(string id) => new() { RestoreNode = new NodeSelector { Id = id } };

    public static Link Link(string a, string b, double cost = 1) => new() { A = a, B = b, Cost = cost };

    public static Event AddLink(string a, string b, double cost = 1) => new() { AddLink = Link(a, b, cost) };

    public static LinkSelector Ends(string a, string b) => new() { Ends = new NodePair { A = a, B = b } };

    public static Event FailLink(string a, string b) => new() { FailLink = Ends(a, b) };

    public static Event RestoreLink(string a, string b) => new() { RestoreLink = Ends(a, b) };

    public static Event Because(this Event change, string cause) => new(change) { Cause = cause };

    public static Event Capacitated(string name, double capacity, params string[] roots) =>
        new()
        {
            CreateTree = new TreeSpec { Name = name, Capacitated = new() { Capacity = capacity, Roots = { roots } } },
        };

    public static Event DeleteTree(string name) => new() { DeleteTree = new TreeSelector { Name = name } };

    public static ApplyRequest Request(string network, params IEnumerable<Event> events) =>
        new() { Network = network, Events = { events }, ReturnChanges = true };
}
