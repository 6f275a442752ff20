using System.Diagnostics;
using NetDaemon.Server.Publishing;
using NetDaemon.Server.Telemetry;
using NetDaemon.Storage;
using NetDaemon.Storage.V1;

namespace NetDaemon.Server.Networks;

/// <summary>
/// Carries one network's commits to the journal and then to the subscribers. While one batch is being flushed the
/// next gathers. After a failure it fails every further commit, until it is replaced.
/// </summary>
internal sealed class CommitPipeline(string historyId, HostContext context, Action<CommitBatch> publish)
{
    private readonly Lock _lock = new();
    private CommitBatch? _gathering;
    private Task? _flushing;
    private int _queued;

    /// <summary>Ends when every commit so far is on disk and in the history. Only for the network's writer.</summary>
    public Task Durable { get; private set; } = Task.CompletedTask;

    /// <summary>The batch that is with the journal now. For any thread.</summary>
    public Task Flushing => Volatile.Read(ref _flushing) ?? Task.CompletedTask;

    /// <summary>How many commits are not on disk yet. For any thread.</summary>
    public int Queued => Volatile.Read(ref _queued);

    public Exception? Failure { get; private set; }

    /// <summary>Whether the failure is the journal's, and so may well happen again at once.</summary>
    public bool HasJournalFailed { get; private set; }

    /// <summary>Ends when the writer may go on: at once, unless it is far ahead of the disk.</summary>
    public Task Backlog
    {
        get
        {
            lock (_lock)
            {
                return _gathering?.Bytes > context.Options.QueuedBytes / 2 ? _flushing! : Task.CompletedTask;
            }
        }
    }

    /// <summary>Takes the next commit, and gives <see cref="Durable"/>. Only for the network's writer.</summary>
    public Task Add(Commit commit, EncodedCommit encoded, NetworkSize sizeAfter, bool willBeRead)
    {
        CommitBatch? first;
        lock (_lock)
        {
            if (Failure is not null)
            {
                return Durable = Task.FromException(Failure);
            }

            var batch = _gathering ?? new CommitBatch();
            batch.Add(commit, encoded, sizeAfter, willBeRead);
            Interlocked.Increment(ref _queued);
            (_gathering, Durable) = (batch, batch.Done.Task);
            first = _flushing is null ? TakeNext() : null;
        }

        if (first is not null)
        {
            _ = FlushAsync(first);
        }

        return Durable;
    }

    /// <summary>Takes no more commits, but flushes those that it has. Only for the network's writer.</summary>
    public void Stop(Exception fault)
    {
        lock (_lock)
        {
            Failure ??= AsFailure(fault);
            HasJournalFailed |= fault is JournalException;
            Durable = FailAfterAsync(Durable, Failure);
        }
    }

    private static JournalException AsFailure(Exception error) =>
        error as JournalException ?? new JournalException(error.Message, error);

    private static async Task FailAfterAsync(Task earlier, Exception failure)
    {
        await earlier;
        throw failure;
    }

    private CommitBatch? TakeNext()
    {
        lock (_lock)
        {
            (var next, _gathering, _flushing) = (_gathering, null, _gathering?.Done.Task);
            return next;
        }
    }

    private async Task FlushAsync(CommitBatch? batch)
    {
        try
        {
            for (; batch is not null; batch = TakeNext())
            {
                var start = Stopwatch.GetTimestamp();
                var encoded = batch.Encoded.ConvertAll(commit => commit.Bytes.Array!);
                await context.Journal.AppendAsync(historyId, batch.Encoded[0].Revision, encoded);
                publish(batch);
                Meters.Flushed(batch.Encoded.Count, batch.Events, start);
                Interlocked.Add(ref _queued, -batch.Encoded.Count);
                batch.Done.SetResult();
            }
        }
        catch (Exception error)
        {
            lock (_lock)
            {
                (_queued, Failure, HasJournalFailed) = (0, AsFailure(error), true);
                batch!.Done.SetException(Failure);
                TakeNext()?.Done.SetException(Failure);
            }

            Meters.FlushFailed();
        }
    }
}
