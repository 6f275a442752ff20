using System.CommandLine;
using System.Net;
using NetDaemon.Cli.Common;
using NetDaemon.Server.Credentials;
using static NetDaemon.Cli.Common.Values;

namespace NetDaemon.Cli.Commands.Serve;

/// <summary>Where the daemon listens, and whom it admits.</summary>
internal static class AccessFlags
{
    public static readonly Option<string> Listen = AddressOption("--listen", "gRPC", "127.0.0.1:7411");
    public static readonly Option<string> Http = AddressOption("--http", "HTTP", "127.0.0.1:7412");

    private static readonly Option<bool> Insecure =
        new("--insecure") { Description = "Allow addresses beyond loopback without tokens, open to anyone" };

    private static readonly Option<string> Tokens =
        FileOption("--tokens", "Admit only these: lines of TOKEN read|write|admin [NETWORK…] [node=ID] [name=WORD]");

    private static readonly Option<string> Certificate =
        FileOption("--tls-cert", "Serve TLS on both ports, with this PEM certificate and its chain");

    private static readonly Option<string> Key = FileOption("--tls-key", "Its PEM key, unless that is in --tls-cert");

    private static readonly Option<string> ClientCa =
        FileOption("--tls-client-ca", "Admit only clients with a certificate from one of these authorities");

    private static readonly Option<string> PeerCa = FileOption(
        "--tls-peer-ca", "The authorities of the other daemons on etcd [default: --tls-client-ca, or the system's]");

    private static readonly Option<long?> KeepAlive = LimitFlags.CountOption(
        "--keep-alive", "Seconds of silence before a ping, and then before its connection is dropped",
        (long)new AccessOptions().KeepAlive.TotalSeconds, largest: 86_400);

    public static Option[] All => [Listen, Http, Insecure, Tokens, Certificate, Key, ClientCa, PeerCa, KeepAlive];

    public static AccessOptions Read(ParseResult parsed)
    {
        var certificate = PathOf(Certificate, parsed);
        if (certificate is null && Array.Find([Key, ClientCa, PeerCa], flag => PathOf(flag, parsed) is not null)
            is { } stray)
        {
            throw new UsageException($"{stray.Name} needs {Certificate.Name}.");
        }

        var access = new AccessOptions
        {
            Tokens = PathOf(Tokens, parsed) is { } tokens ? TokenTable.Watch(tokens) : null,
            Tls = certificate is null ? null : Certificates.Watch(
                certificate, PathOf(Key, parsed) ?? certificate, PathOf(ClientCa, parsed), PathOf(PeerCa, parsed)),
        };
        return parsed.GetValue(KeepAlive) is { } seconds
            ? access with { KeepAlive = TimeSpan.FromSeconds(seconds) }
            : access;
    }

    public static IPEndPoint EndPointOf(Option<string> option, ParseResult parsed)
    {
        var text = parsed.GetRequiredValue(option);
        var colon = text.LastIndexOf(':');
        var host = colon < 0 ? "" : text[..colon];
        var address = host == "localhost" ? IPAddress.Loopback : IPAddress.TryParse(host, out var given) ? given : null;
        if (address is null || !ushort.TryParse(text.AsSpan(colon + 1), out var port))
        {
            throw new UsageException(
                $"{option.Name} \"{text}\" is not HOST:PORT, with an IP address or localhost as the host.");
        }

        return IPAddress.IsLoopback(address) || parsed.GetValue(Insecure) || PathOf(Tokens, parsed) is not null
            ? new IPEndPoint(address, port)
            : throw new UsageException(
                $"{option.Name} {text} is beyond loopback, where anyone could read and change every network. "
                + "Give --tokens, or --insecure to allow that.");
    }

    private static string? PathOf(Option<string> option, ParseResult parsed) =>
        parsed.GetValue(option) is { } path ? Paths.Given(path, option.Name) : null;

    private static Option<string> AddressOption(string name, string protocol, string fallback) => new(name)
    {
        Description = $"The address for {protocol}; port 0 picks a free one",
        HelpName = "HOST:PORT",
        DefaultValueFactory = _ => fallback,
    };
}
