using System.Diagnostics.CodeAnalysis;
using Grpc.Core;
using NetDaemon.Engine;
using NetDaemon.Server.Watching;
using NetDaemon.Storage;
using NetDaemon.Storage.V1;
using NetDaemon.V1;

namespace NetDaemon.Server.Networks;

/// <summary>An answer, which may be sent once its task has ended well.</summary>
internal readonly record struct PendingAnswer(ApplyResponse Response, Task Durable);

/// <summary>
/// One live network. Callers queue for its turn, and whoever holds the turn is its writer. The writer runs ahead
/// of the disk, so whatever it has seen is held back until the journal has caught up.
/// </summary>
[SuppressMessage(
    "Design", "CA1001", Justification = "Neither field holds a handle or a timer, and late callers still use both.")]
internal sealed class NetworkHost
{
    // Each failed write costs a reload, so a full disk is not tried again at once.
    private static readonly TimeSpan PauseAfterFailure = TimeSpan.FromSeconds(1);

    private readonly SemaphoreSlim _turn = new(1);
    private readonly CancellationTokenSource _closing = new();
    private readonly HostContext _context;
    private NetworkEngine _engine;
    private CommitPipeline _pipeline;
    private Snapshotter _snapshotter;
    private (long Time, Exception Cause)? _lastFailure;
    private RejectedException? _closedBecause;

    public NetworkHost(StoredNetwork stored, HostContext context)
    {
        (Header, _context) = (stored.Header, context);
        History = new History(context.Options.HistoryBytes, context.HistoryBudget);
        Load(stored);
    }

    public NetworkHeader Header { get; }

    public History History { get; }

    public Subscribers Subscribers { get; } = new();

    /// <summary>Cancelled when the network is deleted, or the daemon has stopped.</summary>
    public CancellationToken Closed => _closing.Token;

    private string Name => Header.Network.Name;

    /// <summary>Judges one request.</summary>
    /// <param name="earlier">The caller's last write here. If that was lost, this one must not overtake it.</param>
    public ValueTask<PendingAnswer> ApplyAsync(ApplyRequest request, Task earlier, CancellationToken cancellation) =>
        WriteAsync(static (engine, request) => engine.Apply(request), request, earlier, cancellation);

    /// <summary>Runs a step on the writer that may make a commit. The step changes nothing if it throws.</summary>
    public async ValueTask<PendingAnswer> WriteAsync<T>(
        Func<NetworkEngine, T, Outcome> step, T input, Task earlier, CancellationToken cancellation)
    {
        await _turn.WaitAsync(cancellation);
        try
        {
            await _pipeline.Room;
            await EnsureServingAsync();
            if (_lastFailure is var (time, cause) && _context.Options.Time.GetElapsedTime(time) < PauseAfterFailure)
            {
                throw new JournalException(cause.Message, cause);
            }

            return earlier.IsFaulted
                ? throw earlier.Exception.InnerException!
                : new PendingAnswer(Write(step, input), _pipeline.Durable);
        }
        finally
        {
            _turn.Release();
        }
    }

    /// <summary>
    /// Runs a short function on the writer, at the latest revision, and gives its result (or its rejection) once
    /// that revision is on disk. Anything long belongs on a fork.
    /// </summary>
    public async Task<T> ReadAsync<T>(Func<NetworkEngine, T> read, CancellationToken cancellation)
    {
        for (var attempt = 0; ; attempt++)
        {
            var (result, rejected, durable) = (default(T), default(RejectedException), Task.CompletedTask);
            await _turn.WaitAsync(cancellation);
            try
            {
                await EnsureServingAsync();
                durable = _pipeline.Durable;
                result = read(_engine);
            }
            catch (RejectedException error)
            {
                rejected = error;
            }
            finally
            {
                _turn.Release();
            }

            try
            {
                await durable.WaitAsync(cancellation);
                return rejected is null ? result! : throw rejected;
            }
            catch (JournalException) when (attempt == 0)
            {
                // That revision was lost. The next turn goes back to the one on disk.
            }
        }
    }

    /// <summary>A copy of the network that is on disk, with the trees that are wanted, for the caller alone.</summary>
    public Task<NetworkState> ForkAsync(Func<string, bool> wantedTrees, CancellationToken cancellation) =>
        ReadAsync(engine => engine.State.Fork(wantedTrees), cancellation);

    /// <summary>Finishes what was accepted, runs a last step, and if that works refuses all later calls.</summary>
    public async Task CloseAsync(RejectedException because, Func<Task> lastStep)
    {
        await _turn.WaitAsync();
        try
        {
            await Task.WhenAll(_pipeline.Durable, _snapshotter.StopAsync())
                .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            await lastStep();
            _closedBecause = because;
            await _closing.CancelAsync();
            History.ShrinkTo(0);
        }
        finally
        {
            _turn.Release();
        }
    }

    public void ThrowIfClosed()
    {
        if (_closedBecause is { } because)
        {
            throw new RejectedException(because.Code, because.Message);
        }
    }

    private ApplyResponse Write<T>(Func<NetworkEngine, T, Outcome> step, T input)
    {
        Outcome outcome;
        try
        {
            outcome = step(_engine, input);
        }
        catch (Exception fault) when (fault is not RejectedException)
        {
            _context.Logger.RequestFaulted(Name, fault);
            throw new RpcException(
                new Status(StatusCode.Internal, "The request met a fault in the daemon; see its log."));
        }

        if (outcome.Commit is { } commit)
        {
            _snapshotter.AfterCommit(_pipeline.Add(commit), _engine, _pipeline.Durable);
        }

        return outcome.Response;
    }

    private async ValueTask EnsureServingAsync()
    {
        ThrowIfClosed();
        if (_pipeline.Failure is { } failure)
        {
            _context.Logger.JournalFailed(Name, failure.Message);
            await _snapshotter.StopAsync();
            Load(_context.Journal.ReadNetworks().Single(stored => stored.Header.History == Header.History));
            _lastFailure = (_context.Options.Time.GetTimestamp(), failure);
        }
    }

    [MemberNotNull(nameof(_engine), nameof(_pipeline), nameof(_snapshotter))]
    private void Load(StoredNetwork stored)
    {
        (_engine, var bytesSinceSnapshot) = Recovery.Load(stored, _context.Journal, History, _context.Options.Limits);
        _pipeline = new CommitPipeline(Header, _context, History, Subscribers);
        _snapshotter = new Snapshotter(stored, bytesSinceSnapshot, History, _context);
        Subscribers.AnnounceAnything(History.Head);
    }
}
