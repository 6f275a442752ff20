using System.CommandLine;
using NetDaemon.Cli.Common;
using NetDaemon.Cli.Output;
using NetDaemon.V1;

namespace NetDaemon.Cli.Commands;

internal static class WatchCommand
{
    private const int BrokenPipe = 32;

    private static readonly Option<string[]> Tree = Values.ListOption("--tree", "NAME", "Only this tree");
    private static readonly Option<string> Node =
        new("--node") { Description = "Only what this node's router needs", HelpName = "ID" };
    private static readonly Option<bool> Events = new("--events") { Description = "Also show the events" };
    private static readonly Option<bool> Causes =
        new("--causes") { Description = "Also show the events' causes, and with --node that node's links" };

    public static Command Create() =>
        new Command("watch", "Follow a network's trees, across restarts of the daemon, until Ctrl+C")
            .With(Tree, Node, Events, Causes).OnNetwork(async call =>
            {
                try
                {
                    await FollowAsync(call);
                }
                catch (Exception) when (call.Cancellation.IsCancellationRequested)
                {
                    // Ctrl+C is the ordinary way to end a watch.
                }
                catch (IOException error) when (error.HResult == BrokenPipe)
                {
                    // So is a reader that has had enough, such as `head`.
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
            WithCauses = call.Value(Causes),
        };
        if (Console.IsOutputRedirected)
        {
            Console.SetOut(new StreamWriter(StandardOutput.Open()) { AutoFlush = true });
        }

        var mirror = call.Daemon.Client.CreateMirror(request);
        var isConnected = false;
        call.Daemon.Retrying += () =>
        {
            if (Interlocked.Exchange(ref isConnected, false))
            {
                Console.Error.WriteLine(
                    $"netd: the daemon is away; resuming after revision {mirror.Cursor!.Revision} when it is back.");
            }
        };
        await foreach (var update in mirror.FollowAsync(heartbeats: true, call.Cancellation))
        {
            isConnected = true;
            if (!update.Heartbeat || update.OwnLinks is not null)
            {
                call.Print(update, () => DeltaText.Print(update));
            }
        }
    }
}
