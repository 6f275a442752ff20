using System.CommandLine;
using Grpc.Core;
using NetDaemon.Cli.Common;
using NetDaemon.Cli.Output;
using NetDaemon.Client;
using NetDaemon.V1;

namespace NetDaemon.Cli.Commands.Trees;

internal static class OptimizeCommand
{
    private static readonly Argument<string> Tree =
        new("TREE") { Description = $"A {TreeTraits.OptimizableNames} tree's name" };

    private static readonly Option<double?> Seconds =
        Values.NumberOption("--seconds", "How long to search [default: 5]");
    private static readonly Option<uint?> MaxMoves =
        new("--max-moves") { Description = "How many nodes may get a new parent" };
    private static readonly Option<ulong> Seed = new("--seed") { Description = "For the search's random choices" };
    private static readonly Option<bool> DryRun = new("--dry-run") { Description = "Report, and commit nothing" };

    public static Command Create() =>
        new Command("optimize", $"Search for a cheaper {TreeTraits.OptimizableNames} tree, while events go on")
        {
            Tree, Seconds, MaxMoves, Seed, DryRun,
        }.OnNetwork(RunAsync);

    /// <summary>Keeps one line of a terminal up to date; null clears it. A pipe gets nothing.</summary>
    public static Task ShowProgressAsync(OptimizeResponse? progress) =>
        Console.IsErrorRedirected
            ? Task.CompletedTask
            : Console.Error.WriteAsync($"\r\e[K{(progress is null ? "" : Describe(progress))}");

    public static string Describe(OptimizeResponse progress) =>
        $"cost {Text.Number(progress.InitialCost)} -> {Text.Number(progress.BestCost)}"
        + (progress.InitialCost > 0 ? $" ({(progress.BestCost / progress.InitialCost) - 1:+0.00%;-0.00%;0%})" : "")
        + $" with {Text.Count(progress.Moves, "move")}; no tree costs less than {Text.Number(progress.LowerBound)}"
        + Served(progress);

    /// <summary>A daemon of release 0.2.0 does not count the nodes.</summary>
    private static string Served(OptimizeResponse progress) =>
        progress.Attached + progress.Unattached == 0
            ? ""
            : $"; nodes served {progress.InitialAttached} -> {progress.Attached}"
                + $" of {progress.Attached + progress.Unattached}";

    private static async Task RunAsync(Call call)
    {
        var request = new OptimizeRequest
        {
            Network = call.Network,
            Tree = call.Value(Tree),
            Seconds = call.Value(Seconds) ?? 0,
            Seed = call.Value(Seed),
            DryRun = call.Value(DryRun),
        };
        if (call.Value(MaxMoves) is { } moves)
        {
            request.MaxMoves = moves;
        }

        var result = await call.Daemon.StreamAsync(
            Retry.IfNeverSent, daemon => SearchAsync(daemon, request, call.Cancellation), call.Cancellation);
        var outcome = result.HasRevision ? $"Committed as revision {result.Revision}."
            : request.DryRun ? "Nothing was committed."
            : "No better tree was found.";
        call.Print(result, () => Console.WriteLine($"{Describe(result)}\n{outcome}"));
    }

    private static async Task<OptimizeResponse> SearchAsync(
        CallInvoker daemon, OptimizeRequest request, CancellationToken cancellation)
    {
        using var optimize =
            new NetworkService.NetworkServiceClient(daemon).Optimize(request, cancellationToken: cancellation);
        var last = new OptimizeResponse();
        try
        {
            await foreach (var progress in optimize.ResponseStream.ReadAllAsync(cancellation))
            {
                await ShowProgressAsync(last = progress);
            }

            return last;
        }
        finally
        {
            await ShowProgressAsync(null);
        }
    }
}
