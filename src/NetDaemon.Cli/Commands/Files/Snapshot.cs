using Grpc.Core;
using NetDaemon.Cli.Common;
using NetDaemon.Client;
using NetDaemon.Formats.Writers;
using NetDaemon.V1;

namespace NetDaemon.Cli.Commands.Files;

internal static class Snapshot
{
    /// <summary>Joins the parts of a snapshot with events, from a watch or from an engine.</summary>
    /// <param name="tree">The tree to write, or null for the network.</param>
    public static NetworkView ToView(Network network, List<Update> parts, string? tree)
    {
        var trees = parts.SelectMany(part => part.Trees).GroupBy(delta => delta.Tree).Select(Parts.Join).ToList();
        return new NetworkView(network, [.. parts.SelectMany(part => part.Events)], trees)
        {
            Tree = tree is null
                ? null
                : trees.Find(one => one.Tree == tree)
                    ?? throw new FailureException($"Network {network.Name} has no tree {tree}."),
        };
    }

    /// <summary>One revision of the network: the snapshot that a watch of it starts with.</summary>
    public static async Task<NetworkView> FetchAsync(Call call, string? tree)
    {
        using var progress = new Progress("Fetching");
        return await call.Daemon.StreamAsync(
            Retry.Patiently, daemon => FetchAsync(call, daemon, tree), call.Cancellation);
    }

    private static async Task<NetworkView> FetchAsync(Call call, CallInvoker daemon, string? tree)
    {
        var request = new WatchRequest
        {
            Network = call.Network,
            IncludeEvents = true,
            WithCauses = true,
            Trees = { tree is null ? [] : new[] { tree } },
        };
        using var watch = new NetworkService.NetworkServiceClient(daemon)
            .Watch(request, cancellationToken: call.Cancellation);
        List<Update> parts = [];
        await foreach (var response in watch.ResponseStream.ReadAllAsync(call.Cancellation))
        {
            foreach (var update in response.Updates)
            {
                parts.Add(update);
                if (!update.More)
                {
                    return ToView(await NetworkOfAsync(call, response.History), parts, tree);
                }
            }
        }

        throw new FailureException("The daemon ended the stream before the network was whole.");
    }

    private static async Task<Network> NetworkOfAsync(Call call, string history)
    {
        var all = await call.Daemon.Networks.ListNetworksAsync(
            new ListNetworksRequest(), cancellationToken: call.Cancellation);
        return all.Networks.FirstOrDefault(status => status.Cursor.History == history)?.Network
            ?? throw new FailureException($"Network {call.Network} was deleted while it was being read.");
    }
}
