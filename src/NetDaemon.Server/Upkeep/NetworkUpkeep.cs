using Grpc.Core;
using NetDaemon.Engine;
using NetDaemon.Engine.Model;
using NetDaemon.Engine.Trees;
using NetDaemon.Server.Common;
using NetDaemon.Server.Networks;
using NetDaemon.Server.Telemetry;
using NetDaemon.Storage;
using NetDaemon.V1;

namespace NetDaemon.Server.Upkeep;

/// <summary>
/// One network's upkeep, while this daemon owns it. Mending, reverting and improving are chores of their own, so that a
/// search delays neither of the others. A search is chosen on the writer, runs off it, and hands the writer what it
/// found.
/// </summary>
internal sealed class NetworkUpkeep : IDisposable
{
    private static readonly TimeSpan PauseAfterFailure = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan PauseForConflict = TimeSpan.FromSeconds(2);
    private static readonly TimeSpan LongestRound = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan PatienceWithWriter = TimeSpan.FromMilliseconds(20);

    private readonly NetworkHost _host;
    private readonly UpkeepContext _context;
    private readonly Chore _mending;
    private readonly Chore _reverting;
    private readonly Chore _improving;
    private volatile bool _mustBegin;
    private volatile bool _hasPairs = true;

    // For the writer.
    private readonly TreeRota _rota;
    private bool _isWanted = true;
    private TimeSpan _heldUntil = TimeSpan.MinValue;

    // For the chore that improves.
    private TreeTurn? _unfinished;

    public NetworkUpkeep(NetworkHost host, UpkeepContext context)
    {
        (_host, _context) = (host, context);
        _rota = new TreeRota(context.Hosts.Options.IdleMovesPerMinute, () => Now);
        _mending = new Chore(() => GuardedAsync(MendAsync), context.Hosts.Options.Time);
        _reverting = new Chore(() => GuardedAsync(RevertAsync), context.Hosts.Options.Time);
        _improving = new Chore(() => GuardedAsync(ImproveAsync), context.Hosts.Options.Time);
    }

    /// <summary>Ends when no step is under way.</summary>
    public Task Idle => Task.WhenAll(_mending.Idle, _reverting.Idle, _improving.Idle);

    private TimeSpan Now => _context.Hosts.Now;

    /// <summary>For when this daemon has become the network's writer. For any thread.</summary>
    public void Begin()
    {
        _mustBegin = true;
        _mending.Wake();
        _reverting.Wake();
        _improving.Wake();
    }

    /// <summary>Hears of each write, on the writer.</summary>
    public void Follow(Outcome outcome)
    {
        if (outcome.Commit is { } commit)
        {
            _rota.Follow(commit, Now);
            for (var index = 0; index < commit.Trees.Count && !_isWanted; index++)
            {
                _isWanted = (commit.Trees[index].Spec ?? commit.Trees[index].UpdatedSpec)?.Upkeep is not null;
            }

            for (var index = 0; index < commit.Trees.Count && !_hasPairs; index++)
            {
                _hasPairs = commit.Trees[index].Spec is { } spec && TreeTraits.Of(spec).First is not null;
            }

            if (_hasPairs)
            {
                _mending.Wake();
            }

            if (_isWanted)
            {
                _reverting.Wake();
                _improving.Wake();
            }
        }
        else if (outcome.Response.Rejection?.Code == (int)StatusCode.Aborted && Now - PauseForConflict > _heldUntil)
        {
            // A caller that previews and then applies with if_revision needs a while without upkeep's revisions.
            _heldUntil = Now + PauseForConflict;
        }
    }

    public void Dispose()
    {
        _mending.Dispose();
        _reverting.Dispose();
        _improving.Dispose();
    }

    private Task<TimeSpan?> MendAsync(CancellationToken cancellation) => WhenDueAsync(
        "mend",
        state => (_hasPairs = state.Trees.All.Any(tree => tree.Definition.IsSecond)) ? state.MendDue : null,
        (engine, givingUp) => engine.Mend(givingUp),
        cancellation);

    private Task<TimeSpan?> RevertAsync(CancellationToken cancellation) =>
        WhenDueAsync("revert", state => state.RevertDue, (engine, givingUp) => engine.Revert(givingUp), cancellation);

    private async Task<TimeSpan?> WhenDueAsync(
        string purpose,
        Func<NetworkState, TimeSpan?> dueOf,
        Func<NetworkEngine, CancellationToken, Outcome> step,
        CancellationToken cancellation)
    {
        var (due, durable) = await _host.PlanAsync(engine => dueOf(engine.State), cancellation);
        if (due <= Now)
        {
            durable = await WriteAsync(purpose, step, cancellation);

            // With a pair, each of the two may leave work for the other without making a revision.
            if (_hasPairs)
            {
                _mending.Wake();
                _reverting.Wake();
            }
        }

        await durable;
        return due - Now;
    }

    /// <summary>Keeps a core while each tree has one turn, so that the cores are shared among trees.</summary>
    private async Task<TimeSpan?> ImproveAsync(CancellationToken cancellation)
    {
        if (_mustBegin)
        {
            await BeginAsync(cancellation);
        }

        using var core = _context.Cores.NewClaim();
        await core.HoldAsync(cancellation);
        var end = Now + LongestRound;
        while (true)
        {
            var turn = _unfinished;
            if (turn is null)
            {
                var planning = _host.PlanAsync(engine => Plan(engine.State, cancellation), cancellation);
                ((turn, var due), var durable) = await ForWriterAsync(planning, core);
                if (turn is null)
                {
                    // What was seen may yet be lost, and then nothing would wake this chore.
                    core.Release();
                    await durable;
                    return due - Now;
                }

                await core.HoldAsync(cancellation);
                var hasFound = turn.Search is not { } search || await OwnThread.Run(() => search.Run(cancellation));
                _unfinished = hasFound ? turn : null;
            }

            var pause = _unfinished is null ? default : await ForWriterAsync(FinishAsync(turn, cancellation), core);
            if (pause > TimeSpan.Zero || turn.EndsRound || Now >= end || _mustBegin)
            {
                return pause;
            }
        }
    }

    /// <summary>A writer that is busy with a long request must not keep a core from the other networks.</summary>
    private async Task<T> ForWriterAsync<T>(Task<T> step, CoreShare.Claim core)
    {
        await ((Task)step).WaitAsync(PatienceWithWriter, _context.Hosts.Options.Time)
            .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        if (!step.IsCompleted)
        {
            core.Release();
        }

        return await step;
    }

    private async Task BeginAsync(CancellationToken cancellation)
    {
        (_mustBegin, _unfinished) = (false, null);
        try
        {
            var isWanted = await _host.ReadAsync(engine => _isWanted = IsWantedBy(engine.State), cancellation);
            var recent = isWanted
                ? RecentMoves.In(_host.History, _context.Hosts.Options.Time.GetUtcNow())
                : new RecentMoves([], null);
            await _host.PlanAsync(engine =>
            {
                _rota.Begin(engine.State, recent);
                return true;
            }, cancellation);
        }
        catch
        {
            _mustBegin = true;
            throw;
        }
    }

    private (TreeTurn? Turn, TimeSpan? Due) Plan(NetworkState state, CancellationToken cancellation)
    {
        var next = _rota.Next(state, cancellation);
        _isWanted = next.Turn is not null || IsWantedBy(state);
        return next;
    }

    private async Task<TimeSpan> FinishAsync(TreeTurn turn, CancellationToken cancellation)
    {
        var pause = TimeSpan.Zero;
        _unfinished = null;

        // The next search starts while this commit is flushed. If it is lost, the next plan hears of that.
        _ = await WriteAsync("improve", (engine, givingUp) =>
        {
            if (_mustBegin || Now < _heldUntil)
            {
                (_unfinished, pause) = (turn, _mustBegin ? TimeSpan.Zero : _heldUntil - Now);
                return new Outcome(new ApplyResponse(), null);
            }

            var outcome = _rota.Finish(engine, turn, givingUp);
            outcome.Commit?.UpkeepUnixMillis = _context.Hosts.Options.Time.GetUtcNow().ToUnixTimeMilliseconds();
            return outcome;
        }, cancellation);
        return pause;
    }

    /// <summary>Gives the task that ends when the step's commit is on disk.</summary>
    private async Task<Task> WriteAsync(
        string purpose, Func<NetworkEngine, CancellationToken, Outcome> step, CancellationToken cancellation)
    {
        var answer = await _host.WriteAsync((engine, _, givingUp) =>
        {
            var outcome = step(engine, givingUp);
            if (outcome.Commit is { } commit)
            {
                Meters.UpkeepCommitted(purpose, Proposal.MovesIn(commit.Trees));
            }

            return outcome;
        }, 0, Task.CompletedTask, cancellation);
        return answer.Durable;
    }

    private bool IsWantedBy(NetworkState state)
    {
        var isWanted = _context.Hosts.Options.IdleMovesPerMinute > 0;
        for (var index = 0; index < state.Trees.Count && !isWanted; index++)
        {
            isWanted = state.Trees[index].Definition.Spec.Upkeep is not null;
        }

        return isWanted;
    }

    private async Task<TimeSpan?> GuardedAsync(Func<CancellationToken, Task<TimeSpan?>> step)
    {
        using var ending = CancellationTokenSource.CreateLinkedTokenSource(_context.Stopping, _host.Closed);
        try
        {
            // A daemon that becomes the owner begins again.
            return _host.IsOwned && !ending.IsCancellationRequested ? await step(ending.Token) : null;
        }
        catch (Exception) when (ending.IsCancellationRequested || !_host.IsOwned)
        {
            return null;
        }
        catch (Exception error)
        {
            var isExpected = error is JournalException or RejectedException or RpcException;
            _context.Failures.Report("upkeep", $"Network {_host.Name}: {(isExpected ? error.Message : error)}");
            return PauseAfterFailure;
        }
    }
}
