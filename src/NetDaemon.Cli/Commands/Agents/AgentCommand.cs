using System.CommandLine;
using NetDaemon.Agent;
using NetDaemon.Agent.Configuration;
using NetDaemon.Agent.Installing;
using NetDaemon.Agent.Linux;
using NetDaemon.Agent.Linux.Kernel;
using NetDaemon.Agent.Model;
using NetDaemon.Cli.Common;
using NetDaemon.Cli.Output;

namespace NetDaemon.Cli.Commands.Agents;

internal static class AgentCommand
{
    private static readonly Option<string> Node =
        new("--node") { Description = "This router's node", HelpName = "ID", Required = true };

    private static readonly Option<string> Config = new("--config")
    {
        Description = "The router's ports and the trees' addresses, as JSON; SIGHUP reads it again",
        HelpName = "FILE",
    };

    private static readonly Option<string> Backend = new Option<string>("--backend")
    {
        Description = "Program this machine's kernel, or print JSON Lines for another device",
        DefaultValueFactory = _ => "linux",
    }.AcceptOnlyFromAmong("linux", "jsonl");

    private static readonly Option<double?> HoldDown =
        Values.NumberOption("--hold-down", "Seconds that a port must work before its link is reported up [default: 2]");

    private static readonly Option<double?> Overlap =
        Values.NumberOption("--overlap", "Seconds for which a planned move uses both ways [default: 0.02]");

    public static Command Create()
    {
        var command = new Command("agent", "Install one node's part of each tree, and report its links, until Ctrl+C")
        {
            ClientCommand.Network, Node, Config, Backend, HoldDown, Overlap, ClientCommand.Server,
        };
        command.With(CredentialFlags.All).SetAction(async (parsed, stopping) =>
        {
            try
            {
                var options = OptionsOf(parsed);
                using var interfaces = new Interfaces();
                using IForwarder forwarder = parsed.GetValue(Backend) == "linux"
                    ? new LinuxForwarder(options.Network, interfaces)
                    : new JsonLinesForwarder(StandardOutput.Open());
                await RouterAgent.RunAsync(options, forwarder, interfaces, stopping);
            }
            catch (AgentException error)
            {
                throw new FailureException($"The agent cannot run: {error.Message.TrimEnd('.')}.", error);
            }
            catch (OperationCanceledException) when (stopping.IsCancellationRequested)
            {
                // The ordinary way to end. What is installed stays, and goes on forwarding.
            }
        });
        return command;
    }

    private static AgentOptions OptionsOf(ParseResult parsed)
    {
        var (file, isLinux) = (parsed.GetValue(Config), parsed.GetValue(Backend) == "linux");
        if (file is null && isLinux)
        {
            throw new UsageException("The linux back end needs --config; --backend jsonl runs without one.");
        }

        var config = file is null ? new RouterConfig() : Read(file, isLinux);
        var addresses = ClientCommand.AddressesOf(parsed);
        return new AgentOptions(
            addresses,
            CredentialFlags.Read(parsed, addresses),
            parsed.GetRequiredValue(ClientCommand.Network),
            parsed.GetValue(Node) is { Length: > 0 } node ? node : throw new UsageException("--node is empty."),
            config,
            () => Reread(file, isLinux),
            (parsed.GetValue(HoldDown) ?? 2) is >= 0 and <= 3600 and var seconds
                ? TimeSpan.FromSeconds(seconds)
                : throw new UsageException("--hold-down takes from 0 to 3600 seconds."),
            (parsed.GetValue(Overlap) ?? 0.02) is >= 0 and <= 2 and var overlap
                ? TimeSpan.FromSeconds(overlap)
                : throw new UsageException("--overlap takes from 0 to 2 seconds."),
            line => Console.Error.WriteLine($"netd: {line}"));
    }

    private static RouterConfig Read(string file, bool needsTrees)
    {
        using var json = Paths.OpenInput(file);
        var config = ConfigFile.Read(file, json);
        return needsTrees && config.Trees.Count == 0
            ? throw new AgentException("the configuration names no tree")
            : config;
    }

    private static RouterConfig Reread(string? file, bool needsTrees)
    {
        try
        {
            return file is null or "-" ? throw new AgentException("it came from no file") : Read(file, needsTrees);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or FailureException)
        {
            throw new AgentException(error.Message);
        }
    }
}
