using System.Net;
using System.Text.Json;
using NetDaemon.Agent.Model;

namespace NetDaemon.Agent.Configuration;

/// <summary>Reads a router's configuration.</summary>
internal static class ConfigFile
{
    private const int DefaultBfdMilliseconds = 300;
    private const int DefaultBfdMultiplier = 3;

    private static readonly JsonDocumentOptions Syntax = new()
    {
        CommentHandling = JsonCommentHandling.Skip,
        AllowTrailingCommas = true,
        AllowDuplicateProperties = false,
    };

    public static RouterConfig Read(string file, Stream json)
    {
        try
        {
            using var document = JsonDocument.Parse(json, Syntax);
            var top = new JsonField("", document.RootElement).WithOnly("ports", "hosts", "trees");
            var config = new RouterConfig
            {
                Ports = [.. (top["ports"]?.Items() ?? []).Select(PortOf)],
                Hosts = [.. (top["hosts"]?.OneOrMore() ?? []).Select(name => name.Text())],
                Trees = TreeAddresses.Read(top["trees"]),
            };
            Check(config);
            return config;
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            throw new AgentException($"{file}: {error.Message}");
        }
    }

    private static Port PortOf(JsonField port)
    {
        port.WithOnly("interface", "neighbour", "link", "address", "bfd");
        IPAddress[] addresses = [.. (port["address"]?.OneOrMore() ?? []).Select(AddressOf)];
        if (addresses.DistinctBy(address => address.AddressFamily).Count() < addresses.Length)
        {
            throw port["address"]!.Bad("must hold at most one IPv4 and one IPv6 address");
        }

        var bfd = BfdOf(port["bfd"]);
        return new Port(
            port.Required("interface").Text(),
            port.Required("neighbour").Text(),
            port["link"]?.Text(),
            addresses.ElementAtOrDefault(0),
            addresses.ElementAtOrDefault(1),
            bfd is not null && addresses is [] ? throw port["bfd"]!.Bad("needs the neighbour's address") : bfd);
    }

    private static IPAddress AddressOf(JsonField field) => Addresses.Parse(field.Text())
        ?? throw field.Bad("is not an IPv4 address like 10.0.1.2, nor an IPv6 address like fe80::2");

    private static BfdTimers? BfdOf(JsonField? bfd)
    {
        var timers = bfd?.Value.ValueKind switch
        {
            null or JsonValueKind.False or JsonValueKind.True => null,
            JsonValueKind.Object => bfd.WithOnly("interval_ms", "multiplier"),
            _ => throw bfd.Bad("must be true, false or an object"),
        };
        return bfd?.Value.ValueKind is null or JsonValueKind.False ? null : new BfdTimers(
            TimeSpan.FromMilliseconds(timers?["interval_ms"]?.Number(10, 60_000) ?? DefaultBfdMilliseconds),
            (byte)(timers?["multiplier"]?.Number(1, byte.MaxValue) ?? DefaultBfdMultiplier));
    }

    private static void Check(RouterConfig config)
    {
        RequireDistinct(config.Ports.Select(port => port.Interface).Concat(config.Hosts), "interface");
        RequireDistinct(config.Ports.Select(port => port.Link), "link");
        RequireDistinct(config.Trees.Values.SelectMany(destinations => destinations), "address");
        if (config.Ports.GroupBy(port => port.Neighbour)
            .FirstOrDefault(parallel => parallel.Count() > 1 && parallel.Any(port => port.Link is null)) is { } vague)
        {
            throw new JsonException($"several ports lead to {vague.Key}, so each needs its link");
        }
    }

    private static void RequireDistinct<T>(IEnumerable<T?> values, string what)
    {
        if (values.OfType<T>().GroupBy(value => value).FirstOrDefault(same => same.Count() > 1) is { } repeated)
        {
            throw new JsonException($"{what} {repeated.Key} is named twice");
        }
    }
}
