using System.CommandLine;
using NetDaemon.Cli.Common;
using NetDaemon.Cli.Output;
using NetDaemon.V1;

namespace NetDaemon.Cli.Commands.Queries;

internal static class WeakPointsCommand
{
    private static readonly Argument<string> Tree = new("TREE") { Description = "The tree's name" };

    private static readonly Option<uint> Limit =
        new("--limit") { Description = "Show at most so many", DefaultValueFactory = _ => 20 };

    private static readonly Option<bool> OwnLinks =
        new("--own-links") { Description = "Count only the tree's links, as if nothing were repaired" };

    public static Command Create() =>
        new Command("weak-points", "The single failures that would cut demand off from a tree's roots") { Tree }
            .With(Limit, OwnLinks).OnNetwork(RunAsync);

    private static async Task RunAsync(Call call)
    {
        var request = new WeakPointsRequest
        {
            Network = call.Network,
            Tree = call.Value(Tree),
            Limit = call.Value(Limit) is > 0 and var limit
                ? limit
                : throw new UsageException("--limit must be 1 or more."),
            OwnLinks = call.Value(OwnLinks),
        };
        var response = await call.Daemon.Queries.WeakPointsAsync(request, cancellationToken: call.Cancellation);
        call.Print(response, () => Print(response));
    }

    private static void Print(WeakPointsResponse response)
    {
        var shown = response.Points.Count < response.Total ? $", the worst {response.Points.Count} shown" : "";
        Console.WriteLine($"revision {response.Revision}: connected demand {Text.Number(response.ConnectedDemand)}, " +
            $"{Text.Count(response.Total, "weak point")}{shown}");
        if (response.Total > 0)
        {
            Table.Print(["FAILURE", "DEMAND CUT OFF", "NODES CUT OFF"], response.Points.Select(point => new[]
            {
                ReplayCommand.Describe(point.Link, point.Node), Text.Number(point.Demand), $"{point.Nodes}",
            }));
        }
    }
}
