using System.CommandLine;
using Grpc.Core;
using NetDaemon.Client;

namespace NetDaemon.Cli.Common;

/// <summary>What the commands that call a daemon share.</summary>
internal static class ClientCommand
{
    public static readonly Option<string> Network =
        new("--network", "-n") { Description = "The network's name", Required = true };

    public static readonly Option<bool> Json = new("--json") { Description = "Print JSON, for programs" };

    public static readonly Option<string> Server = new("--server")
    {
        Description = "The daemon's address as http://HOST:PORT, or several with commas; NETD_SERVER sets the default",
        DefaultValueFactory = _ => Variables.ValueOf("--server") ?? "http://127.0.0.1:7411",
    };

    /// <summary>Gives a command --network, --server and --json, and its work.</summary>
    public static Command OnNetwork(this Command command, Func<Call, Task> work)
    {
        command.Add(Network);
        return command.OnDaemon(work);
    }

    /// <summary>Gives a command --server, --json and the credentials, and its work.</summary>
    public static Command OnDaemon(this Command command, Func<Call, Task> work)
    {
        command.Add(Server);
        command.Add(Json);
        command.With(CredentialFlags.All).SetAction(async (parsed, cancellation) =>
        {
            var addresses = AddressesOf(parsed);
            using var daemon = new Connection(addresses, CredentialFlags.Read(parsed, addresses));
            try
            {
                await work(new Call(parsed, daemon, cancellation));
            }
            catch (RpcException error) when (error.Status.DebugException is HttpRequestException)
            {
                throw NoDaemonAt(addresses, error);
            }
        });
        return command;
    }

    public static Command With(this Command command, params IEnumerable<Option> options)
    {
        foreach (var option in options)
        {
            command.Add(option);
        }

        return command;
    }

    public static Command With(this Command command, Command[] subcommands)
    {
        Array.ForEach(subcommands, command.Add);
        return command;
    }

    public static Uri[] AddressesOf(ParseResult parsed) => AddressesOf(parsed.GetRequiredValue(Server));

    public static Uri[] AddressesOf(string list) =>
        Array.ConvertAll(list.Split(',', StringSplitOptions.TrimEntries), AddressOf);

    public static FailureException NoDaemonAt(Uri[] addresses, RpcException error)
    {
        var tried = string.Join(" or ", addresses.Select(address => address.GetLeftPart(UriPartial.Authority)));
        return new FailureException($"No daemon answers at {tried}: {Faults.CauseOf(error)}", error);
    }

    private static Uri AddressOf(string text) =>
        Uri.TryCreate(
            text.Contains("://", StringComparison.Ordinal) ? text : $"http://{text}", UriKind.Absolute, out var address)
        && address.Scheme is "http" or "https"
            ? address
            : throw new UsageException($"--server \"{text}\" is not an address like http://127.0.0.1:7411.");
}
