using System.CommandLine;
using Grpc.Core;
using NetDaemon.Cli.Common;
using NetDaemon.Client;
using NetDaemon.LoadTest;
using NetDaemon.LoadTest.Running;
using NetDaemon.LoadTest.Wire;
using NetDaemon.LoadTest.Workloads;

namespace NetDaemon.Cli.Commands.Bench;

internal static class BenchCommands
{
    // Load goes only where it is sent by name, so this is not the option that has a default and a variable.
    private static readonly Option<string> Server = new("--server")
    {
        Description = "A daemon to load, as http://HOST:PORT [default: one that is started for the run]",
        HelpName = "URL",
    };

    private static readonly Option<string> Data = new("--data")
    {
        Description = "Where the run's own daemon gets a folder, which goes with it [default: the temporary folder]",
        HelpName = "DIR",
    };

    public static Command[] Create()
    {
        var command = new Command("bench", "Put a daemon under load, measure it, and check what it sends")
        {
            WorkloadFlags.Name,
        };
        command.With([.. PlanFlags.All, .. BenchOutput.All, Data, Server, .. CredentialFlags.All])
            .With(WorkloadFlags.All);
        command.SetAction(async (parsed, cancellation) =>
        {
            try
            {
                await RunAsync(parsed, cancellation);
            }
            catch (Exception) when (cancellation.IsCancellationRequested)
            {
                // Ctrl+C also reaches the run's own daemon, whose going is then no news.
                throw new OperationCanceledException();
            }
            catch (Exception error) when (error is RunFailedException or UnfitWorkloadException)
            {
                throw new FailureException(error.Message, error);
            }
        });
        return [command, OwnDaemonCommand.Create()];
    }

    private static async Task RunAsync(ParseResult parsed, CancellationToken cancellation)
    {
        var given = AddressOf(parsed);
        var credentials = given is null ? new NetdClientOptions() : CredentialFlags.Read(parsed, [given]);
        var output = new BenchOutput(parsed, WorkloadFlags.InputsOf(parsed));
        var plan = await PlanFlags.ReadAsync(parsed, cancellation);
        var view = new BenchProgress();
        await using var own = given is null ? OwnDaemonCommand.Start(parsed.GetValue(Data), view) : null;
        var address = given ?? await own!.AddressAsync(cancellation);
        using var daemon = new Connection([address], credentials);

        // Reading a file for each call would be measured too.
        var presented = new Credentials(credentials with { TokenFile = null }, [address]);
        Peer Connect() => new(address, presented.Present(new SocketsHttpHandler { UseProxy = false }));
        var run = new LoadRun(plan, new Subject(address, daemon.Networks, Connect) { Own = own }, view, cancellation);
        try
        {
            output.Show(await run.RunAsync());
        }
        catch (RpcException error) when (error.Status.DebugException is HttpRequestException)
        {
            throw ClientCommand.NoDaemonAt([address], error);
        }
        finally
        {
            // A run that failed is the one most worth replaying.
            output.Record(plan.Scenario, run.EventsSent, view, cancellation);
        }
    }

    private static Uri? AddressOf(ParseResult parsed)
    {
        if (parsed.GetValue(Server) is not { } text)
        {
            return CredentialFlags.All.FirstOrDefault(parsed.Has) is { } flag
                ? throw new UsageException($"{flag.Name} needs --server.")
                : null;
        }

        parsed.Refuse("with --server", Data);
        return ClientCommand.AddressesOf(text) is [var address]
            ? address
            : throw new UsageException("--server takes one address here, since a run measures one daemon.");
    }
}
