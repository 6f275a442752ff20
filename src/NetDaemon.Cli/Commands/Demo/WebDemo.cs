using Grpc.Core;
using NetDaemon.Cli.Common;
using NetDaemon.Server;
using NetDaemon.V1;

namespace NetDaemon.Cli.Commands.Demo;

/// <summary>Keeps the examples lively until it is interrupted.</summary>
internal sealed class WebDemo(Connection connection, CancellationToken stopping)
{
    // Its agent reports seldom, so that the page has one that lags.
    private const string SlowRouter = "Palermo";

    private static readonly TimeSpan Step = TimeSpan.FromSeconds(1.5);

    private readonly Europe _europe = new();
    private readonly Town _town = new();

    public async Task RunAsync(Daemon daemon)
    {
        var history = await CreateAsync(_europe);
        await CreateAsync(_town);
        Console.WriteLine($"Open {daemon.HttpAddress} to see two live networks. Ctrl+C ends the demo.");
        Console.WriteLine($"Commands reach it with --server {daemon.Address.GetLeftPart(UriPartial.Authority)}");
        for (var step = 0; !stopping.IsCancellationRequested; step++)
        {
            try
            {
                await ApplyAsync(_town, _town.Next());
                var installed = new Cursor { History = history, Revision = await ApplyAsync(_europe, _europe.Next()) };
                var routers = Europe.Routers.Where(router => router != SlowRouter || step % 40 == 0);
                await Task.WhenAll(routers.Select(router => ReportAsync(router, installed)));
            }
            catch (Exception error) when (error is RpcException or OperationCanceledException)
            {
                // The user may have removed a router or a whole network, and the rest goes on.
            }

            await Task.Delay(Step, stopping).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    /// <summary>Gives the new network's history.</summary>
    private async Task<string> CreateAsync(LiveExample example)
    {
        var created = await connection.Networks.CreateNetworkAsync(
            new() { Network = example.Network }, cancellationToken: stopping);
        await ApplyAsync(example, example.Start());
        return created.Status.Cursor.History;
    }

    /// <summary>Gives the revision. A rejection does no harm: it comes of a change that the user made.</summary>
    private async Task<ulong> ApplyAsync(LiveExample example, params IEnumerable<Event> events) =>
        (await connection.Networks.ApplyOnceAsync(
            new() { Network = example.Network.Name, Events = { events } }, cancellationToken: stopping)).Revision;

    private async Task ReportAsync(string router, Cursor installed) => await connection.Client.Agents.ReportAsync(
        new() { Network = _europe.Network.Name, Node = router, Installed = installed }, cancellationToken: stopping);
}
