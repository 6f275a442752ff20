using Google.Protobuf.WellKnownTypes;
using Grpc.Core;
using NetDaemon.Engine;
using NetDaemon.Engine.Model;
using NetDaemon.Server.Common;
using NetDaemon.Server.Credentials;
using NetDaemon.Server.Publishing;
using NetDaemon.Storage;
using NetDaemon.Storage.V1;
using NetDaemon.V1;

namespace NetDaemon.Server.Networks;

/// <summary>Runs on a network's writer, and may make one commit.</summary>
internal delegate Outcome WriteStep<in T>(NetworkEngine engine, T input, CancellationToken cancellation);

/// <summary>
/// One live network. Callers queue for its turn, and whoever holds the turn is its writer. The writer runs ahead
/// of the disk, so whatever it has seen is held back until the journal has caught up.
/// </summary>
internal sealed class NetworkHost(NetworkCopy copy, IOwnership ownership)
{
    private readonly GracePeriod _grace = new();

    public NetworkHeader Header => copy.Header;

    public string Name => copy.Name;

    public History History => copy.History;

    public Subscribers Subscribers => copy.Subscribers;

    /// <inheritdoc cref="NetworkCopy.Closed"/>
    public CancellationToken Closed => copy.Closed;

    public int QueuedCommits => copy.Pipeline.Queued;

    /// <inheritdoc cref="IOwnership.IsOwned"/>
    public bool IsOwned => ownership.IsOwned;

    /// <summary>As of the latest revision on disk that this daemon holds.</summary>
    public NetworkStatus Status => copy.Status.Read();

    /// <inheritdoc cref="DurableStatus.HasHadReservations"/>
    public bool HasHadReservations => copy.Status.HasHadReservations;

    /// <inheritdoc cref="IOwnership.CatchUpAsync"/>
    public Task CatchUpAsync(CancellationToken cancellation) => ownership.CatchUpAsync(cancellation);

    /// <summary>The status with all that this daemon has heard from others. It never waits for the writer.</summary>
    public async Task<NetworkStatus> StatusAsync(CancellationToken cancellation)
    {
        await ownership.Settled.WaitAsync(cancellation);
        return Status;
    }

    /// <summary>Judges one request.</summary>
    /// <param name="earlier">The caller's last write here. If that was lost, this one must not overtake it.</param>
    /// <param name="caller">Null on a daemon without tokens.</param>
    public ValueTask<PendingAnswer> ApplyAsync(
        ApplyRequest request, Task earlier, CancellationToken cancellation, Caller? caller = null) => WriteAsync(
        static (engine, write, givingUp) => engine.Apply(write.request, write.asNode, givingUp),
        (request, asNode: caller?.Node),
        earlier,
        cancellation,
        caller?.Name);

    /// <summary>Lets the engine prepare for some requests, unless that would mean waiting for the turn.</summary>
    public void Expect(List<ApplyRequest> requests)
    {
        if (copy.Turn.Wait(0))
        {
            try
            {
                copy.Engine.Prefetch(requests);
            }
            finally
            {
                copy.Turn.Release();
            }
        }
    }

    /// <summary>
    /// Runs a step on the writer, and stores its commit. Whatever fails on the way, the engine is as it was before, or
    /// is thrown away and read from the journal again.
    /// </summary>
    /// <param name="author">The daemon itself, unless a caller's name is given, or null for one who has none.</param>
    public async ValueTask<PendingAnswer> WriteAsync<T>(
        WriteStep<T> step, T input, Task earlier, CancellationToken cancellation, string? author = Caller.UpkeepName)
    {
        await copy.Turn.WaitAsync(cancellation);
        try
        {
            await copy.Pipeline.Backlog;
            await ownership.EnsureServingAsync(toWrite: true);
            return earlier.IsFaulted
                ? throw earlier.Exception.InnerException!
                : await RunAndStoreAsync(step, input, author, cancellation);
        }
        catch (OperationCanceledException) when (_grace.IsClosing && !cancellation.IsCancellationRequested)
        {
            // The step was undone. It queues again behind the closing, since that may fail.
        }
        finally
        {
            copy.Turn.Release();
        }

        return await WriteAsync(step, input, earlier, cancellation, author);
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
            await ownership.Settled.WaitAsync(cancellation);
            await copy.Turn.WaitAsync(cancellation);
            try
            {
                await ownership.EnsureServingAsync(toWrite: false);
                durable = copy.Pipeline.Durable;
                result = read(copy.Engine);
            }
            catch (RejectedException error)
            {
                rejected = error;
            }
            catch (OutOfMemoryException fault)
            {
                // A read brings the engine's caches up to date, and may have left one half done.
                copy.Abandon(fault);
                throw;
            }
            finally
            {
                copy.Turn.Release();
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

    /// <summary>
    /// Runs a short function on the writer, to prepare a write. It gives the result at once, although the revision that
    /// it rests on may yet be lost, and the task that ends when that revision is on disk.
    /// </summary>
    public async Task<(T Plan, Task Durable)> PlanAsync<T>(Func<NetworkEngine, T> plan, CancellationToken cancellation)
    {
        await copy.Turn.WaitAsync(cancellation);
        try
        {
            await ownership.EnsureServingAsync(toWrite: true);
            copy.Engine.State.Now = copy.Context.Now;
            return (plan(copy.Engine), copy.Pipeline.Durable);
        }
        catch (OutOfMemoryException fault)
        {
            copy.Abandon(fault);
            throw;
        }
        finally
        {
            copy.Turn.Release();
        }
    }

    /// <summary>A copy of the network that is on disk, with the trees that are wanted, for the caller alone.</summary>
    public Task<NetworkState> ForkAsync(Func<string, bool> wantedTrees, CancellationToken cancellation) =>
        ReadAsync(engine => engine.State.Fork(wantedTrees), cancellation);

    /// <inheritdoc cref="NetworkState.ForkWithReservations"/>
    public Task<NetworkState> ForkWithReservationsAsync(Func<string, bool> wanted, CancellationToken cancellation) =>
        ReadAsync(engine => engine.State.ForkWithReservations(wanted), cancellation);

    /// <summary>
    /// Finishes what was accepted, runs a last step, and if that works refuses all later calls. It does not wait for a
    /// long request.
    /// </summary>
    public async Task CloseAsync(RejectedException because, Func<Task> lastStep)
    {
        _grace.BeginClosing();
        await copy.Turn.WaitAsync();
        try
        {
            _grace.EndClosing();
            await copy.DrainAsync();
            await lastStep();
            await copy.CloseAsync(because);
        }
        finally
        {
            copy.Turn.Release();
        }
    }

    public void ThrowIfClosed() => copy.ThrowIfClosed();

    private async ValueTask<PendingAnswer> RunAndStoreAsync<T>(
        WriteStep<T> step, T input, string? author, CancellationToken cancellation)
    {
        var (revision, queued, isWithJournal) = (copy.Engine.State.Revision, copy.Pipeline.Durable, false);
        try
        {
            copy.Engine.State.Now = copy.Context.Now;
            var outcome = _grace.Run(step, copy.Engine, input, cancellation);
            copy.Context.Observer?.Wrote(this, outcome);
            if (outcome.Commit is null)
            {
                return new PendingAnswer(outcome.Response, copy.Confirmed = ownership.ConfirmAsync(queued));
            }

            outcome.Commit.Time = Timestamp.FromDateTimeOffset(copy.Context.Options.Time.GetUtcNow());
            outcome.Commit.Author = author ?? "";

            // Only now, so that a request which is rejected leaves the data readable for older releases.
            await copy.Context.RaiseFormatAsync(NeededFormat.Of(outcome.Commit));
            if (isWithJournal = outcome.NeedsSnapshot)
            {
                await copy.StoreAsSnapshotAsync(cancellation);
            }
            else
            {
                copy.Store(outcome.Commit);
            }

            return new PendingAnswer(outcome.Response, copy.Pipeline.Durable);
        }
        catch (Exception fault)
        {
            isWithJournal |= copy.Pipeline.Durable != queued;
            if (fault is OutOfMemoryException || !copy.Engine.State.IsWhole || copy.Engine.State.Revision != revision)
            {
                copy.Abandon(fault);
            }

            if (fault is RejectedException or JournalException
                || (fault is OperationCanceledException && (cancellation.IsCancellationRequested || _grace.IsClosing)))
            {
                throw;
            }

            throw Reported(fault, isWithJournal);
        }
    }

    /// <summary>Logs a fault, and gives what the caller is told of it.</summary>
    private Exception Reported(Exception fault, bool mayBeStored)
    {
        copy.Context.Logger.RequestFaulted(Name, fault);
        return mayBeStored ? new JournalException("The request met a fault in the daemon, and may have been applied.")
            : fault is OutOfMemoryException ? CallErrors.OutOfMemory()
            : new RpcException(new Status(StatusCode.Internal, "The request met a fault in the daemon; see its log."));
    }
}
