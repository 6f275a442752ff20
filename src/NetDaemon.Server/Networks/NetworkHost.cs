using System.Diagnostics.CodeAnalysis;
using Grpc.Core;
using NetDaemon.Engine;
using NetDaemon.Server.Watching;
using NetDaemon.Storage;
using NetDaemon.Storage.V1;
using NetDaemon.V1;

namespace NetDaemon.Server.Networks;

/// <summary>
/// One live network. Callers queue for its turn, and whoever holds the turn is its writer. The writer runs ahead
/// of the disk, so whatever it has seen is held back until the journal has caught up.
/// </summary>
[SuppressMessage(
    "Design", "CA1001", Justification = "Neither field holds a handle or a timer, and late callers still use both.")]
internal class NetworkHost
{
    // Each failed write costs a reload, so a full disk is not tried again at once.
    private static readonly TimeSpan PauseAfterFailure = TimeSpan.FromSeconds(1);

    private readonly CancellationTokenSource _closing = new();
    private Task _confirmed = Task.CompletedTask;
    private (long Time, Exception Cause)? _lastFailure;
    private bool _isUnreadable;
    private RejectedException? _closedBecause;

    /// <param name="built">An engine that holds the whole of it already, which spares reading it back.</param>
    public NetworkHost(StoredNetwork stored, HostContext context, NetworkEngine? built = null)
        : this(stored.Header, context) => Load(stored, built);

    /// <summary>An empty network. The journal is not read.</summary>
    protected NetworkHost(NetworkHeader header, HostContext context)
    {
        (Header, Context) = (header, context);
        History = new History(context.Options.HistoryBytes, context.HistoryBudget);
        Engine = new NetworkEngine(header.Network, context.Options.Limits);
        BeginWriting(new StoredNetwork(header, 0, 0), 0);
    }

    public NetworkHeader Header { get; }

    public History History { get; }

    public Subscribers Subscribers { get; } = new();

    /// <summary>Cancelled when the network is deleted, or the daemon has stopped.</summary>
    public CancellationToken Closed => _closing.Token;

    public string Name => Header.Network.Name;

    public int QueuedCommits => Pipeline.Queued;

    /// <summary>Whether this daemon is the one that writes to it.</summary>
    public virtual bool IsOwned => true;

    protected HostContext Context { get; }

    protected SemaphoreSlim Turn { get; } = new(1);

    protected NetworkEngine Engine { get; private set; }

    protected CommitPipeline Pipeline { get; private set; }

    protected Snapshotter Snapshotter { get; private set; }

    /// <summary>Ends when the engine holds what this daemon has heard from others.</summary>
    public virtual Task Settled => Task.CompletedTask;

    /// <summary>Ends when the history holds every write that any daemon had acknowledged before the call.</summary>
    public virtual Task CatchUpAsync(CancellationToken cancellation) => Task.CompletedTask;

    /// <summary>Judges one request.</summary>
    /// <param name="earlier">The caller's last write here. If that was lost, this one must not overtake it.</param>
    /// <param name="asNode">The node to which the caller's token is confined, if any.</param>
    public ValueTask<PendingAnswer> ApplyAsync(
        ApplyRequest request, Task earlier, CancellationToken cancellation, string? asNode = null) => WriteAsync(
        static (engine, write) => engine.Apply(write.request, write.asNode), (request, asNode), earlier, cancellation);

    /// <summary>Runs a step on the writer that may make a commit. The step changes nothing if it throws.</summary>
    public async ValueTask<PendingAnswer> WriteAsync<T>(
        Func<NetworkEngine, T, Outcome> step, T input, Task earlier, CancellationToken cancellation)
    {
        await Turn.WaitAsync(cancellation);
        try
        {
            await Pipeline.Room;
            await EnsureServingAsync(toWrite: true);
            return earlier.IsFaulted ? throw earlier.Exception.InnerException! : Write(step, input);
        }
        finally
        {
            Turn.Release();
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
            await Settled.WaitAsync(cancellation);
            await Turn.WaitAsync(cancellation);
            try
            {
                await EnsureServingAsync(toWrite: false);
                durable = Pipeline.Durable;
                result = read(Engine);
            }
            catch (RejectedException error)
            {
                rejected = error;
            }
            finally
            {
                Turn.Release();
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
        await Turn.WaitAsync();
        try
        {
            await DrainAsync();
            await lastStep();
            _closedBecause = because;
            await _closing.CancelAsync();
            History.ShrinkTo(0);
        }
        finally
        {
            Turn.Release();
        }
    }

    public void ThrowIfClosed()
    {
        if (_closedBecause is { } because)
        {
            throw new RejectedException(because.Code, because.Message);
        }
    }

    /// <summary>Waits, in its turn, until all that was accepted has been answered or lost.</summary>
    protected async Task DrainAsync() => await Task.WhenAll(Pipeline.Durable, _confirmed, Snapshotter.StopAsync())
        .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);

    /// <summary>What an answer without a commit waits for, given the flush of the revision that it rests on.</summary>
    protected virtual Task ConfirmAsync(Task durable) => durable;

    /// <summary>Comes first in each turn. After a failed flush it goes back to what is on disk.</summary>
    protected virtual async ValueTask EnsureServingAsync(bool toWrite)
    {
        ThrowIfClosed();
        if (Pipeline.Failure is { } failure && !IsPausing())
        {
            Context.Logger.JournalFailed(Name, failure.Message);
            await Snapshotter.StopAsync();
            try
            {
                await OwnThread.Run(() =>
                    Load(Context.Journal.ReadNetworks().Single(stored => stored.Header.History == Header.History)));
                _isUnreadable = false;
            }
            catch (Exception fault)
            {
                (failure, _isUnreadable) = (fault, true);
                Context.Logger.LoadFailed(Name, fault.Message);
            }

            _lastFailure = (Context.Options.Time.GetTimestamp(), failure);
        }

        if (_lastFailure is var (_, cause) && (_isUnreadable || (toWrite && IsPausing())))
        {
            throw new JournalException(cause.Message, cause) { IsRefusal = _isUnreadable };
        }

        bool IsPausing() =>
            _lastFailure is var (time, _) && Context.Options.Time.GetElapsedTime(time) < PauseAfterFailure;
    }

    protected void Load(StoredNetwork stored, NetworkEngine? built = null)
    {
        (Engine, var bytesSinceSnapshot) =
            built is null ? Recovery.Load(stored, Context.Journal, History, Context.Options.Limits) : (built, 0);
        History.SkipTo(Engine.State.Revision);
        BeginWriting(stored, bytesSinceSnapshot);
        Subscribers.AnnounceAnything(History.Head);
    }

    [MemberNotNull(nameof(Pipeline), nameof(Snapshotter))]
    protected void BeginWriting(StoredNetwork stored, long bytesSinceSnapshot)
    {
        Pipeline = new CommitPipeline(Header, Context, History, Subscribers);
        Snapshotter = new Snapshotter(stored, bytesSinceSnapshot, History, Context);
    }

    private PendingAnswer Write<T>(Func<NetworkEngine, T, Outcome> step, T input)
    {
        Outcome outcome;
        try
        {
            outcome = step(Engine, input);
        }
        catch (Exception fault) when (fault is not RejectedException)
        {
            Context.Logger.RequestFaulted(Name, fault);
            throw new RpcException(
                new Status(StatusCode.Internal, "The request met a fault in the daemon; see its log."));
        }

        if (outcome.Commit is not { } commit)
        {
            return new PendingAnswer(outcome.Response, _confirmed = ConfirmAsync(Pipeline.Durable));
        }

        Snapshotter.AfterCommit(Pipeline.Add(commit), Engine, Pipeline.Durable);
        Leftovers.AfterCommit(Leftovers.Weigh(commit), Pipeline.Durable);
        return new PendingAnswer(outcome.Response, Pipeline.Durable);
    }
}
