using Grpc.Core;
using NetDaemon.Engine;
using NetDaemon.Engine.Model;
using NetDaemon.Engine.Trees;
using NetDaemon.Server.Common;
using NetDaemon.Server.Networks;
using NetDaemon.Storage.V1;
using NetDaemon.V1;

namespace NetDaemon.Server.Optimizing;

/// <summary>
/// Searches on a fork while events go on, or takes what an earlier search found. It then merges that into the tree as
/// it is by then, or shows what merging would do.
/// </summary>
internal sealed class OptimizeCall(NetworkHost host, OptimizeRequest request, string? author, OpenProposals open)
{
    public async Task<OptimizeResponse> RunAsync(
        int threads, Func<OptimizeResponse, Task> report, CancellationToken cancellation)
    {
        using var ending = CancellationTokenSource.CreateLinkedTokenSource(cancellation, host.Closed);
        try
        {
            return request.Proposal.Length > 0
                ? await TakeUpAsync(ending.Token)
                : await SearchAsync(threads, report, ending.Token);
        }
        catch (OperationCanceledException)
        {
            host.ThrowIfClosed();
            throw;
        }
    }

    private async Task<OptimizeResponse> SearchAsync(
        int threads, Func<OptimizeResponse, Task> report, CancellationToken cancellation)
    {
        var fork = await ForkAsync(cancellation);
        var revision = fork.Revision;
        var search = await TimedSearch.RunAsync(fork, request, isInUse: true, threads, report, cancellation);
        if (request.DryRun)
        {
            return request.Propose ? await ShowAsync(search.Proposal(), cancellation) : search.Result(cancellation);
        }

        var first = search.Progress;
        var result = await CommitAsync(search.Proposal(), (revision, search.Bound), cancellation);
        (result.InitialCost, result.InitialAttached) = (first.InitialCost, first.InitialAttached);
        return result;
    }

    private async Task<OptimizeResponse> TakeUpAsync(CancellationToken cancellation)
    {
        var shown = open.Find(KeyOf(request.Proposal))
            ?? throw Aborted("this daemon holds no such proposal for the tree; search again");
        if (request.DryRun)
        {
            return await ShowAsync(shown.Found, cancellation);
        }

        var result = await CommitAsync(shown.Found with { Check = RequireAsShown }, null, cancellation);
        RequireAsShown(result.HasRevision ? shown.Trees : []);
        open.Forget(KeyOf(request.Proposal));
        return result;

        void RequireAsShown(IEnumerable<TreeDelta> trees)
        {
            if (!shown.Shows(trees))
            {
                throw Aborted("the tree has changed, so that other nodes would move than were shown");
            }
        }
    }

    private async Task<OptimizeResponse> ShowAsync(Proposal found, CancellationToken cancellation)
    {
        var fork = await ForkAsync(cancellation);
        var (result, commit) = await OwnThread.Run(() => Merge(found, fork, cancellation));
        result.LowerBound = await BoundOfAsync(fork, cancellation);
        if (commit is not null && request.Propose)
        {
            result.Proposal = Guid.NewGuid().ToString("N");
            result.ChangesOmitted = !AnswerDeltas.Fit(commit.Trees, true, result.Trees, result.CalculateSize());
            open.Keep(KeyOf(result.Proposal), new ShownProposal(found, commit.Trees));
        }

        return result;
    }

    /// <param name="known">A lower bound that the search found, and the revision that it started from.</param>
    private async Task<OptimizeResponse> CommitAsync(
        Proposal found, (ulong Revision, double Bound)? known, CancellationToken cancellation)
    {
        var (result, after) = (new OptimizeResponse(), default(NetworkState));
        var (_, durable, _) = await host.WriteAsync((engine, proposal, givingUp) =>
        {
            var wasUntouched = engine.State.Revision == known?.Revision;
            (result, var commit) = Merge(proposal, engine.State, givingUp);
            if (commit is not null)
            {
                result.Revision = commit.Revision;
            }

            // A bound holds for one set of nodes and links only.
            after = wasUntouched && result.Attached == result.InitialAttached
                ? null
                : engine.State.ForkWithReservations(request.Tree.Equals);
            return new Outcome(new ApplyResponse(), commit);
        }, found, Task.CompletedTask, cancellation, author);

        await durable;
        result.LowerBound =
            after is null ? Math.Min(known!.Value.Bound, result.BestCost) : await BoundOfAsync(after, cancellation);
        return result;
    }

    private (OptimizeResponse Result, Commit? Commit) Merge(
        Proposal found, NetworkState state, CancellationToken cancellation)
    {
        var tree = state.Trees.Require("tree", request.Tree);
        var result = new OptimizeResponse { InitialCost = tree.Summary.Objective, InitialAttached = tree.Served };
        var commit = state.Adopt(request.Tree, found, cancellation);
        tree = state.Trees.Require("tree", request.Tree);
        (result.BestCost, result.Attached) = (tree.Summary.Objective, tree.Served);
        (result.Unattached, result.Moves) = (tree.Summary.Unattached, (uint)Proposal.MovesIn(commit?.Trees ?? []));
        return (result, commit);
    }

    private Task<NetworkState> ForkAsync(CancellationToken cancellation) =>
        host.ForkWithReservationsAsync(request.Tree.Equals, cancellation);

    private Task<double> BoundOfAsync(NetworkState fork, CancellationToken cancellation) =>
        OwnThread.Run(() => Optimization.BoundOf(fork, request.Tree, cancellation));

    private (string History, string Tree, string Id) KeyOf(string id) => (host.Header.History, request.Tree, id);

    private RejectedException Aborted(string cause) =>
        RejectedException.Because(StatusCode.Aborted, "proposal", request.Proposal, cause);
}
