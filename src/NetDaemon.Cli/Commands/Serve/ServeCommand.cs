using System.CommandLine;
using System.Net;
using System.Net.Sockets;
using System.Text.Json.Nodes;
using Microsoft.Extensions.Logging;
using NetDaemon.Cli.Common;
using NetDaemon.Server;
using NetDaemon.Server.Credentials;
using NetDaemon.Server.Settings;
using NetDaemon.V1;

namespace NetDaemon.Cli.Commands.Serve;

internal static class ServeCommand
{
    private static readonly Option<string> Data = new("--data")
    {
        Description = "The folder for the journal",
        HelpName = "DIR",
        DefaultValueFactory = _ => Paths.DefaultDataFolder,
    };

    private static readonly Option<uint> OptimizeIdle = new("--optimize-idle")
    {
        Description = $"Improve the {TreeTraits.OptimizableNames} trees of idle networks, "
            + "moving at most this many nodes of each in a minute",
        HelpName = "MOVES",
    };

    public static Command Create()
    {
        var command = new Command("serve", "Run the daemon") { Settings.Config, Data }.With(
            [.. AccessFlags.All, .. EtcdFlags.ForDaemon, .. WebFlags.All, .. LogFlags.All,
                OptimizeIdle, .. LimitFlags.All]);
        command.SetAction(async (flags, stopping) =>
        {
            var settings = new Settings(flags);
            try
            {
                await RunAsync(settings.Parsed, stopping);
            }
            catch (UsageException error)
            {
                throw settings.Explained(error);
            }
            catch (AccessFileException error)
            {
                throw new FailureException(error.Message, error);
            }
        });
        return command;
    }

    private static async Task RunAsync(ParseResult parsed, CancellationToken stopping)
    {
        var options = OptionsOf(parsed);
        var starting = Task.Run(() => StartAsync(options, parsed), CancellationToken.None);
        await ((Task)starting).WaitAsync(stopping).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        if (!starting.IsCompletedSuccessfully && (stopping.IsCancellationRequested || starting.IsCanceled))
        {
            // No call is served before recovery ends, so there is nothing to finish.
            Say(parsed, LogLevel.Information, "stopped before it was ready");
            return;
        }

        await using var daemon = await starting;
        var http = daemon.HttpAddress is { } address ? $", HTTP on {address.GetLeftPart(UriPartial.Authority)}" : "";
        var data = options.Cluster is null ? Path.GetFullPath(options.DataFolder) : "etcd";
        Say(parsed, LogLevel.Information,
            $"listening on {daemon.Address.GetLeftPart(UriPartial.Authority)}{http}, data in {data}");
        if (options.Access is { Tokens: not null, Tls: null }
            && !(IPAddress.IsLoopback(options.Listen.Address) && IPAddress.IsLoopback(options.Http!.Address)))
        {
            Say(parsed, LogLevel.Warning, "tokens cross the network in clear text; --tls-cert protects them.");
        }

        await daemon.WaitForShutdownAsync(stopping);
    }

    private static DaemonOptions OptionsOf(ParseResult parsed) => new DaemonOptions
    {
        DataFolder = Paths.Given(parsed.GetValue(Data), Data.Name),
        Listen = AccessFlags.EndPointOf(AccessFlags.Listen, parsed),
        Http = AccessFlags.EndPointOf(AccessFlags.Http, parsed),
        IdleMovesPerMinute = parsed.GetValue(OptimizeIdle),
        Cluster = EtcdFlags.Read(parsed),
        Web = WebFlags.Read(parsed),
        Access = AccessFlags.Read(parsed),
    }.WithLimits(parsed);

    private static async Task<Daemon> StartAsync(DaemonOptions options, ParseResult parsed)
    {
        try
        {
            return await Daemon.StartAsync(options, LogFlags.Read(parsed));
        }
        catch (IOException error) when (!parsed.Has(AccessFlags.Http)
            && error.Message.Contains($"//{options.Http}:", StringComparison.Ordinal))
        {
            // A second daemon that was given only --listen should not fail for a port that nobody asked for.
            Say(parsed, LogLevel.Warning, $"{options.Http} is in use, so there is no HTTP port; --http gives another.");
            return await Daemon.StartAsync(options with { Http = null }, LogFlags.Read(parsed));
        }
        catch (SocketException error)
        {
            throw new FailureException(
                $"Cannot listen on {options.Listen} and {options.Http}: {error.Message}.", error);
        }
    }

    /// <summary>Writes a line in the log's format, but at any --log-level, since scripts wait for it.</summary>
    private static void Say(ParseResult parsed, LogLevel level, string message) => Console.Error.WriteLine(
        !LogFlags.IsJson(parsed) ? $"netd: {message}" : new JsonObject
        {
            ["Timestamp"] = $"{DateTime.UtcNow:yyyy-MM-ddTHH:mm:ss.fffZ}",
            ["EventId"] = 0,
            ["LogLevel"] = level.ToString(),
            ["Category"] = typeof(Daemon).FullName,
            ["Message"] = message,
        }.ToJsonString());
}
