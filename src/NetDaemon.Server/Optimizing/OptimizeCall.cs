using NetDaemon.Engine;
using NetDaemon.Engine.Trees;
using NetDaemon.Server.Common;
using NetDaemon.Server.Networks;
using NetDaemon.V1;

namespace NetDaemon.Server.Optimizing;

internal static class OptimizeCall
{
    /// <summary>
    /// Searches on a fork while events go on, then merges what it found into the tree as it is by then.
    /// </summary>
    public static async Task<OptimizeResponse> RunAsync(
        NetworkHost host,
        OptimizeRequest request,
        string? author,
        int threads,
        Func<OptimizeResponse, Task> report,
        CancellationToken cancellation)
    {
        using var ending = CancellationTokenSource.CreateLinkedTokenSource(cancellation, host.Closed);
        try
        {
            var fork = await host.ForkWithReservationsAsync(name => name == request.Tree, ending.Token);
            var first = fork.Trees.Require("tree", request.Tree).Summary;
            var search = await TimedSearch.RunAsync(fork, request, isInUse: true, threads, report, ending.Token);
            return request.DryRun
                ? search.Result(ending.Token)
                : await CommitAsync(host, request.Tree, author, search, (fork.Revision, first), ending.Token);
        }
        catch (OperationCanceledException)
        {
            host.ThrowIfClosed();
            throw;
        }
    }

    private static async Task<OptimizeResponse> CommitAsync(
        NetworkHost host,
        string name,
        string? author,
        Optimization search,
        (ulong Revision, TreeSummary Summary) first,
        CancellationToken cancellation)
    {
        var (result, after) = (search.Progress, default(NetworkState));
        var (_, durable, _) = await host.WriteAsync((engine, findings, givingUp) =>
        {
            var wasUntouched = engine.State.Revision == first.Revision;
            var commit = search.MergeInto(engine.State, findings, givingUp);
            var summary = engine.State.Trees.Require("tree", name).Summary;
            result.BestCost = summary.Objective;
            (result.Attached, result.Unattached) = (summary.Attached, summary.Unattached);
            result.Moves = (uint)Proposal.MovesIn(commit?.Trees ?? []);
            if (commit is not null)
            {
                result.Revision = commit.Revision;
            }

            // A bound holds for one set of nodes and links only.
            after = wasUntouched && summary.Attached == first.Summary.Attached
                ? null
                : engine.State.ForkWithReservations(tree => tree == name);
            return new Outcome(new ApplyResponse(), commit);
        }, search.Findings(), Task.CompletedTask, cancellation, author);

        await durable;
        result.LowerBound = after is null
            ? Math.Min(search.Bound, result.BestCost)
            : await OwnThread.Run(() => Optimization.BoundOf(after, name, cancellation));
        return result;
    }
}
