using System.CommandLine;
using System.Net;
using System.Net.Sockets;
using Microsoft.Extensions.Logging;
using NetDaemon.Server;

namespace NetDaemon.Cli.Commands.Serve;

internal static class ServeCommand
{
    private static readonly Option<string> Data = new("--data")
    {
        Description = "The folder for the journal",
        HelpName = "DIR",
        DefaultValueFactory = _ => "netd-data",
    };

    private static readonly Option<string> Listen = AddressOption("--listen", "gRPC", "127.0.0.1:7411");
    private static readonly Option<string> Http = AddressOption("--http", "HTTP", "127.0.0.1:7412");
    private static readonly Option<bool> Insecure =
        new("--insecure") { Description = "Allow addresses beyond loopback, open to anyone" };

    private static readonly Option<uint> OptimizeIdle = new("--optimize-idle")
    {
        Description =
            "Optimise the capacitated trees of idle networks, moving at most this many nodes of each in a minute",
        HelpName = "MOVES",
    };

    private static readonly Option<string>[] Unimplemented = [new("--tokens") { Hidden = true }];

    public static Command Create()
    {
        var command = new Command("serve", "Run the daemon") { Data, Listen, Http, Insecure, OptimizeIdle }
            .With([.. Unimplemented, .. EtcdFlags.All, .. WebFlags.All, .. LogFlags.All]);
        command.SetAction(RunAsync);
        return command;
    }

    private static Option<string> AddressOption(string name, string protocol, string fallback) => new(name)
    {
        Description = $"The address for {protocol}; port 0 picks a free one",
        HelpName = "HOST:PORT",
        DefaultValueFactory = _ => fallback,
    };

    private static async Task RunAsync(ParseResult parsed, CancellationToken stopping)
    {
        if (Unimplemented.FirstOrDefault(option => parsed.GetValue(option) is not null) is { } missing)
        {
            throw new FailureException($"{missing.Name} is not implemented in this release (UNIMPLEMENTED).");
        }

        var options = new DaemonOptions
        {
            DataFolder = parsed.GetRequiredValue(Data) is { Length: > 0 } folder
                ? folder
                : throw new UsageException("--data is empty."),
            Listen = EndPointOf(Listen, parsed),
            Http = EndPointOf(Http, parsed),
            IdleMovesPerMinute = parsed.GetValue(OptimizeIdle),
            Cluster = EtcdFlags.Read(parsed),
            Web = WebFlags.Read(parsed),
        };
        await using var daemon =
            await StartAsync(options, LogFlags.Read(parsed), httpIsOptional: parsed.GetResult(Http)!.Implicit);
        var http = daemon.HttpAddress is { } address ? $", HTTP on {address.GetLeftPart(UriPartial.Authority)}" : "";
        var data = options.Cluster is null ? Path.GetFullPath(options.DataFolder) : "etcd";
        await Console.Error.WriteLineAsync(
            $"netd: listening on {daemon.Address.GetLeftPart(UriPartial.Authority)}{http}, data in {data}");
        await daemon.WaitForShutdownAsync(stopping);
    }

    private static async Task<Daemon> StartAsync(DaemonOptions options, Action<ILoggingBuilder> log, bool httpIsOptional)
    {
        try
        {
            return await Daemon.StartAsync(options, log);
        }
        catch (IOException error)
            when (httpIsOptional && error.Message.Contains($"//{options.Http}:", StringComparison.Ordinal))
        {
            // A second daemon that was given only --listen should not fail for a port that nobody asked for.
            await Console.Error.WriteLineAsync(
                $"netd: {options.Http} is in use, so there is no HTTP port; --http gives another.");
            return await Daemon.StartAsync(options with { Http = null }, log);
        }
        catch (SocketException error)
        {
            throw new FailureException(
                $"Cannot listen on {options.Listen} and {options.Http}: {error.Message}.", error);
        }
    }

    private static IPEndPoint EndPointOf(Option<string> option, ParseResult parsed)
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

        return IPAddress.IsLoopback(address) || parsed.GetValue(Insecure)
            ? new IPEndPoint(address, port)
            : throw new UsageException(
                $"{option.Name} {text} is beyond loopback, where anyone could read and change every network. "
                + "Add --insecure to allow that.");
    }
}
