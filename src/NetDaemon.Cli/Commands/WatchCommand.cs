using System.CommandLine;
using Grpc.Core;
using NetDaemon.Cli.Output;
using NetDaemon.V1;

namespace NetDaemon.Cli.Commands;

internal static class WatchCommand
{
    private static readonly TimeSpan RetryAfter = TimeSpan.FromMilliseconds(500);

    private static readonly Option<string[]> Tree = Values.ListOption("--tree", "NAME", "Only this tree");
    private static readonly Option<string> Node = new("--node") { Description = "Only what this node's router needs", HelpName = "ID" };
    private static readonly Option<bool> Events = new("--events") { Description = "Also show the events" };

    public static Command Create() =>
        new Command("watch", "Follow a network's trees, across restarts of the daemon, until Ctrl+C") { Tree, Node, Events }
            .OnNetwork(async call =>
            {
                try
                {
                    await FollowAsync(call);
                }
                catch (Exception) when (call.Cancellation.IsCancellationRequested)
                {
                    // Ctrl+C is the ordinary way to end a watch.
                }
            });

    private static async Task FollowAsync(Call call)
    {
        var request = new WatchRequest
        {
            Network = call.Network,
            Trees = { call.Value(Tree) ?? [] },
            Node = call.Value(Node) ?? "",
            IncludeEvents = call.Value(Events),
        };
        for (; ; await Task.Delay(RetryAfter, call.Cancellation))
        {
            var before = request.After;
            try
            {
                await FollowStreamAsync(call, request);
            }
            catch (RpcException error) when (request.After is not null
                && error.StatusCode is StatusCode.Unavailable or StatusCode.Internal && !call.Cancellation.IsCancellationRequested)
            {
                if (!ReferenceEquals(before, request.After))
                {
                    await Console.Error.WriteLineAsync($"netd: the daemon is away; resuming after revision {request.After.Revision} when it is back.");
                }
            }
        }
    }

    /// <summary>Prints whole updates only, and moves the request's cursor past each.</summary>
    private static async Task FollowStreamAsync(Call call, WatchRequest request)
    {
        using var watch = call.Daemon.Networks.Watch(request.Clone(), cancellationToken: call.Cancellation);
        List<Update> parts = [];
        await foreach (var response in watch.ResponseStream.ReadAllAsync(call.Cancellation))
        {
            foreach (var update in response.Updates)
            {
                parts.Add(update);
                if (!update.More)
                {
                    parts.FindAll(part => !part.Heartbeat).ForEach(part => call.Print(part, () => DeltaText.Print(part)));
                    parts.Clear();
                    request.After = new Cursor { History = response.History, Revision = update.Revision };
                }
            }
        }
    }
}
