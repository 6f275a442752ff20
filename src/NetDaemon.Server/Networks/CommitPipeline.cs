using System.Diagnostics;
using Google.Protobuf;
using NetDaemon.Server.Monitoring;
using NetDaemon.Server.Watching;
using NetDaemon.Storage;
using NetDaemon.Storage.V1;

namespace NetDaemon.Server.Networks;

/// <summary>
/// Carries one network's commits to the journal and then to the subscribers. While one batch is being flushed the
/// next gathers. After a failed flush it fails everything, until it is replaced.
/// </summary>
internal sealed class CommitPipeline(
    NetworkHeader header, HostContext context, History history, Subscribers subscribers)
{
    private readonly Lock _lock = new();
    private Batch? _gathering;
    private Task? _flushing;
    private int _queued;

    /// <summary>Ends when every commit so far is on disk and in the history. Only for the network's writer.</summary>
    public Task Durable { get; private set; } = Task.CompletedTask;

    /// <summary>How many commits are not on disk yet. For any thread.</summary>
    public int Queued => Volatile.Read(ref _queued);

    public Exception? Failure { get; private set; }

    /// <summary>Ends when the writer may go on: at once, unless it is far ahead of the disk.</summary>
    public Task Room
    {
        get
        {
            lock (_lock)
            {
                return _gathering?.Bytes > context.Options.QueuedBytes / 2 ? _flushing! : Task.CompletedTask;
            }
        }
    }

    /// <summary>Takes the next commit, and says how large it is. Only for the network's writer.</summary>
    public int Add(Commit commit)
    {
        var encoded = new EncodedCommit(commit.Revision, commit.ToByteArray());
        Batch? first;
        lock (_lock)
        {
            if (Failure is not null)
            {
                Durable = Task.FromException(Failure);
                return 0;
            }

            Interlocked.Increment(ref _queued);
            (_gathering ??= new Batch()).Add(commit, encoded);
            Durable = _gathering.Done.Task;
            first = _flushing is null ? TakeNext() : null;
        }

        if (first is not null)
        {
            _ = FlushAsync(first);
        }

        return encoded.Bytes.Count;
    }

    private Batch? TakeNext()
    {
        lock (_lock)
        {
            (var next, _gathering, _flushing) = (_gathering, null, _gathering?.Done.Task);
            return next;
        }
    }

    private async Task FlushAsync(Batch? batch)
    {
        try
        {
            for (; batch is not null; batch = TakeNext())
            {
                var start = Stopwatch.GetTimestamp();
                var encoded = batch.Encoded.ConvertAll(commit => commit.Bytes.Array!);
                await context.Journal.AppendAsync(header.History, batch.Commits[0].Revision, encoded);
                history.Append(batch.Encoded);
                subscribers.Announce(batch.Commits);
                Interlocked.Add(ref _queued, -batch.Commits.Count);
                batch.Done.SetResult();
                Meters.Flushed(batch.Commits.Count, batch.Events, start);
            }
        }
        catch (Exception error)
        {
            Meters.FlushFailed();
            lock (_lock)
            {
                _queued = 0;
                Failure = error as JournalException ?? new JournalException(error.Message, error);
                batch!.Done.SetException(Failure);
                TakeNext()?.Done.SetException(Failure);
            }
        }
    }

    private sealed class Batch
    {
        public List<Commit> Commits { get; } = [];

        public List<EncodedCommit> Encoded { get; } = [];

        public TaskCompletionSource Done { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);

        public long Bytes { get; private set; }

        public long Events { get; private set; }

        public void Add(Commit commit, EncodedCommit encoded)
        {
            Commits.Add(commit);
            Encoded.Add(encoded);
            Bytes += encoded.Weight;
            Events += commit.Events.Count;
        }
    }
}
