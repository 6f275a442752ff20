using System.CommandLine;
using NetDaemon.Agent;
using NetDaemon.Agent.Linux;
using NetDaemon.Agent.Model;
using NetDaemon.Cli.Common;
using NetDaemon.Cli.Output;

namespace NetDaemon.Cli.Commands.Agents;

internal static class AgentCommand
{
    private static readonly Option<string> Node =
        new("--node") { Description = "This router's node", HelpName = "ID", Required = true };

    private static readonly Option<string> Config =
        new("--config") { Description = "The router's ports and the trees' addresses, as JSON", HelpName = "FILE" };

    private static readonly Option<string> Backend = new Option<string>("--backend")
    {
        Description = "Program this machine's kernel, or print JSON Lines for another device",
        DefaultValueFactory = _ => "linux",
    }.AcceptOnlyFromAmong("linux", "jsonl");

    private static readonly Option<double?> HoldDown =
        Values.NumberOption("--hold-down", "Seconds of steady carrier before a link is reported up [default: 2]");

    public static Command Create()
    {
        var command = new Command("agent", "Install one node's part of each tree, and report its links, until Ctrl+C")
        {
            ClientCommand.Network, Node, Config, Backend, HoldDown, ClientCommand.Server,
        };
        command.With(CredentialFlags.All).SetAction(async (parsed, stopping) =>
        {
            try
            {
                var options = OptionsOf(parsed);
                using IForwarder forwarder = parsed.GetValue(Backend) == "linux"
                    ? new LinuxForwarder(options.Network, options.Config)
                    : new JsonLinesForwarder(StandardOutput.Open());
                await RouterAgent.RunAsync(options, forwarder, stopping);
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
        var file = parsed.GetValue(Config);
        if (file is null && parsed.GetValue(Backend) == "linux")
        {
            throw new UsageException("The linux back end needs --config; --backend jsonl runs without one.");
        }

        using var json = file is null ? null : Paths.OpenInput(file);
        var addresses = ClientCommand.AddressesOf(parsed);
        return new AgentOptions(
            addresses,
            CredentialFlags.Read(parsed, addresses),
            parsed.GetRequiredValue(ClientCommand.Network),
            parsed.GetValue(Node) is { Length: > 0 } node ? node : throw new UsageException("--node is empty."),
            json is null ? new RouterConfig() : RouterConfig.Read(file!, json),
            (parsed.GetValue(HoldDown) ?? 2) is >= 0 and <= 3600 and var seconds
                ? TimeSpan.FromSeconds(seconds)
                : throw new UsageException("--hold-down takes from 0 to 3600 seconds."),
            line => Console.Error.WriteLine($"netd: {line}"));
    }
}
