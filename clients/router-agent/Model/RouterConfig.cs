using System.Net;
using System.Net.Sockets;
using System.Text.Json;
using NetDaemon.V1;

namespace NetDaemon.Agent.Model;

/// <summary>An interface that leads to one neighbour.</summary>
/// <param name="Link">Null for whatever link joins the two nodes.</param>
/// <param name="Address">The neighbour's, as a next hop.</param>
internal sealed record Port(string Interface, string Neighbour, string? Link, IPAddress? Address)
{
    public LinkSelector LinkOf(string node) =>
        Link is null ? new() { Ends = new NodePair { A = node, B = Neighbour } } : new() { Id = Link };
}

/// <summary>What ties a router's interfaces and addresses to the network's ids.</summary>
internal sealed record RouterConfig
{
    private static readonly IPNetwork Groups = IPNetwork.Parse("224.0.0.0/4");

    private static readonly JsonDocumentOptions Syntax = new()
    {
        CommentHandling = JsonCommentHandling.Skip,
        AllowTrailingCommas = true,
        AllowDuplicateProperties = false,
    };

    public IReadOnlyList<Port> Ports { get; init; } = [];

    /// <summary>The interface on which a multicast tree's senders and listeners are.</summary>
    public string? Hosts { get; init; }

    /// <summary>By tree: the prefix behind its root, or its multicast group. Other trees are not followed.</summary>
    public IReadOnlyDictionary<string, IPNetwork> Trees { get; init; } = new Dictionary<string, IPNetwork>();

    public static bool IsGroup(IPNetwork destination) => Groups.Contains(destination.BaseAddress);

    public static RouterConfig Read(string file, Stream json)
    {
        try
        {
            using var document = JsonDocument.Parse(json, Syntax);
            var top = new JsonField("", document.RootElement).WithOnly("ports", "hosts", "trees");
            return new RouterConfig
            {
                Ports = [.. (top["ports"]?.Items() ?? []).Select(PortOf)],
                Hosts = top["hosts"]?.Text(),
                Trees =
                    (top["trees"]?.Members() ?? []).ToDictionary(tree => tree.Name, tree => DestinationOf(tree.Value)),
            }.Checked();
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            throw new AgentException($"{file}: {error.Message}");
        }
    }

    public Port PortTo(Hop hop) =>
        Ports.FirstOrDefault(port => port.Neighbour == hop.Node && (port.Link ?? hop.Link) == hop.Link)
        ?? throw new AgentException($"no port leads to {hop.Node}{(hop.Link == "" ? "" : $" over {hop.Link}")}");

    private static Port PortOf(JsonField port)
    {
        port.WithOnly("interface", "neighbour", "link", "address");
        return new Port(
            port.Required("interface").Text(),
            port.Required("neighbour").Text(),
            port["link"]?.Text(),
            port["address"] is { } address
                ? Ipv4(address.Text()) ?? throw address.Bad("is not an IPv4 address like 10.0.1.2")
                : null);
    }

    private static IPNetwork DestinationOf(JsonField field)
    {
        var text = field.Text().Contains('/') ? field.Text() : $"{field.Text()}/32";
        return Ipv4(text.Split('/')[0]) is { } address && IPNetwork.TryParse(text, out var prefix)
            && prefix.BaseAddress.Equals(address) && (!IsGroup(prefix) || prefix.PrefixLength == 32)
                ? prefix
                : throw field.Bad("is neither an IPv4 prefix like 10.9.0.0/24 nor a group like 239.1.1.1");
    }

    // The parser alone would take "10.1", and read "010" as octal.
    private static IPAddress? Ipv4(string text) => IPAddress.TryParse(text, out var address)
        && address.AddressFamily == AddressFamily.InterNetwork && address.ToString() == text ? address : null;

    private static void RequireDistinct<T>(IEnumerable<T?> values, string what)
    {
        if (values.OfType<T>().GroupBy(value => value).FirstOrDefault(same => same.Count() > 1) is { } repeated)
        {
            throw new JsonException($"{what} {repeated.Key} is named twice");
        }
    }

    private RouterConfig Checked()
    {
        RequireDistinct(Ports.Select(port => port.Interface).Append(Hosts), "interface");
        RequireDistinct(Ports.Select(port => port.Link), "link");
        RequireDistinct(Trees.Values, "address");
        return Ports.GroupBy(port => port.Neighbour)
            .FirstOrDefault(parallel => parallel.Count() > 1 && parallel.Any(port => port.Link is null)) is { } vague
                ? throw new JsonException($"several ports lead to {vague.Key}, so each needs its link")
                : this;
    }
}
