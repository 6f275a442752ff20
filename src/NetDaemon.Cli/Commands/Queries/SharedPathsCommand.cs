using System.CommandLine;
using NetDaemon.Cli.Common;
using NetDaemon.Cli.Output;
using NetDaemon.V1;

namespace NetDaemon.Cli.Commands.Queries;

internal static class SharedPathsCommand
{
    private static readonly Argument<string> Tree = new("TREE") { Description = "Either tree of the pair" };

    public static Command Create() =>
        new Command("shared-paths", "What each receiver's two paths in a live-live pair still share") { Tree }
            .OnNetwork(RunAsync);

    private static async Task RunAsync(Call call)
    {
        var request = new SharedPathsRequest { Network = call.Network, Tree = call.Value(Tree) };
        var response = await call.Daemon.Queries.SharedPathsAsync(request, cancellationToken: call.Cancellation);
        call.Print(response, () => Print(response));
    }

    private static void Print(SharedPathsResponse response)
    {
        var apart = response.Receivers.Count(paths => paths is { Feeds.Count: 2, Nodes: [], Links: [] });
        Console.WriteLine($"revision {response.Revision}: {response.First} and {response.Second} share no node or link "
            + $"for {apart} of {Text.Count(response.Receivers.Count, "receiver")}");
        if (response.Receivers.Count > 0)
        {
            Table.Print(
                ["RECEIVER", "PATHS", "SHARED NODES", "SHARED LINKS", "SHARED TAGS"], response.Receivers.Select(Row));
        }
    }

    private static string[] Row(ReceiverPaths paths) =>
        [paths.Receiver, Verdict(paths), List(paths.Nodes), List(paths.Links), List(paths.Tags)];

    private static string Verdict(ReceiverPaths paths) => paths switch
    {
        { Feeds: [] } => "none",
        { Feeds: [var only] } => $"only in {only}",
        { Avoidable: true } => "share more than they must",
        { Nodes: [], Links: [] } => "disjoint",
        _ => "share what all paths pass",
    };

    private static string List(IEnumerable<string> ids) => string.Join(", ", ids.DefaultIfEmpty("-"));
}
