using System.Net;
using NetDaemon.V1;

namespace NetDaemon.Agent.Model;

/// <param name="Interval">The least time between two packets, in each direction.</param>
/// <param name="Multiplier">How many of this router's packets the neighbour may miss in a row.</param>
internal sealed record BfdTimers(TimeSpan Interval, byte Multiplier);

/// <summary>An interface that leads to one neighbour.</summary>
/// <param name="Link">Null for whatever link joins the two nodes.</param>
/// <param name="Address">The neighbour's, as a next hop and for BFD.</param>
/// <param name="OtherAddress">The neighbour's in the other family.</param>
internal sealed record Port(
    string Interface, string Neighbour, string? Link, IPAddress? Address, IPAddress? OtherAddress, BfdTimers? Bfd)
{
    public LinkSelector LinkOf(string node) =>
        Link is null ? new() { Ends = new NodePair { A = node, B = Neighbour } } : new() { Id = Link };

    /// <param name="link">One of this router's.</param>
    public bool Carries(Link link) => Link is null ? link.A == Neighbour || link.B == Neighbour : link.Id == Link;

    public IPAddress? NextHopFor(Destination destination) =>
        Array.Find([Address, OtherAddress], address => address?.AddressFamily == destination.Family);
}

/// <summary>What ties a router's interfaces and addresses to the network's ids.</summary>
internal sealed record RouterConfig
{
    public IReadOnlyList<Port> Ports { get; init; } = [];

    /// <summary>The interfaces on which a multicast tree's senders and listeners are.</summary>
    public IReadOnlyList<string> Hosts { get; init; } = [];

    /// <summary>By tree: the prefixes behind its root, or its multicast groups. Other trees are not followed.</summary>
    public IReadOnlyDictionary<string, Destination[]> Trees { get; init; } = new Dictionary<string, Destination[]>();

    public Port PortTo(Hop hop) =>
        Ports.FirstOrDefault(port => port.Neighbour == hop.Node && (port.Link ?? hop.Link) == hop.Link)
        ?? throw new AgentException($"no port leads to {hop.Node}{(hop.Link == "" ? "" : $" over {hop.Link}")}");
}
