using System.Collections.Concurrent;

namespace NetDaemon.Storage.Sqlite;

/// <summary>
/// The one thread that writes. All the writes that are waiting share a transaction, and so one flush. No exception ends
/// the thread, and every write gets an answer.
/// </summary>
internal sealed class GroupWriter : IDisposable
{
    private const int LargestGroup = 4096;

    private readonly BlockingCollection<Job> _waiting = [];

    // It never grows, so gathering a group needs no memory.
    private readonly List<Job> _group = new(LargestGroup);
    private readonly Database _database;
    private readonly Thread _thread;
    private volatile JournalException? _outage;

    public GroupWriter(Database database)
    {
        _database = database;
        _thread = new Thread(Run) { Name = "journal", IsBackground = true };
        _thread.Start();
    }

    /// <summary>How the disk failed, until a write works again.</summary>
    public JournalException? Outage => _outage;

    /// <summary>The write may run more than once, where another of its group fails.</summary>
    public Task WriteAsync(Action<Database> write) => Add(new Job(write, isAlone: false));

    /// <summary>Runs work between two groups, outside any transaction.</summary>
    public Task RunAloneAsync(Action<Database> work) => Add(new Job(work, isAlone: true));

    /// <summary>Finishes the writes that are waiting.</summary>
    public void Dispose()
    {
        _waiting.CompleteAdding();
        _thread.Join();
        _database.Dispose();
        _waiting.Dispose();
    }

    private Task Add(Job job)
    {
        try
        {
            _waiting.Add(job);
        }
        catch (InvalidOperationException)
        {
            job.SetException(new JournalException("The journal is closed."));
        }

        return job.Task;
    }

    private void Run()
    {
        Exception? failure = null;
        while (_group.Count > 0 || !_waiting.IsCompleted)
        {
            try
            {
                if (failure is null)
                {
                    Gather();
                    Commit(0, _group.Count);
                }
                else
                {
                    Fail(0, _group.Count, failure);
                }

                _group.Clear();
                failure = null;
            }
            catch (Exception error)
            {
                // Even an answer takes memory. The group is kept until there is enough to tell it what happened.
                failure = error;
                Thread.Sleep(10);
            }
        }
    }

    private void Gather()
    {
        while (_group.Count < LargestGroup && _waiting.TryTake(out var job, _group.Count == 0 ? Timeout.Infinite : 0))
        {
            _group.Add(job);
            if (job.IsAlone)
            {
                return;
            }
        }
    }

    private void Commit(int start, int end)
    {
        if (end - start > 1 && _group[end - 1].IsAlone)
        {
            Commit(start, end - 1);
            Commit(end - 1, end);
        }
        else if (end > start && TryWrite(start, end) is { } error)
        {
            if (end - start == 1 || Database.IsOutage(error))
            {
                Fail(start, end, error);
                return;
            }

            // The fault is in one network's write or rows, and must not fail the others.
            Commit(start, (start + end) / 2);
            Commit((start + end) / 2, end);
        }
    }

    private Exception? TryWrite(int start, int end)
    {
        try
        {
            if (_group[start].IsAlone)
            {
                _group[start].Work(_database);
            }
            else
            {
                _database.Transact(() => _group[start..end].ForEach(job => job.Work(_database)));
            }
        }
        catch (Exception error)
        {
            return error;
        }

        if (_outage is not null && _database.IsPast(_outage.InnerException!))
        {
            _outage = null;
        }

        for (var index = start; index < end; index++)
        {
            _group[index].SetResult();
        }

        return null;
    }

    private void Fail(int start, int end, Exception cause)
    {
        var failure = new JournalException($"The journal cannot be written: {cause.Message}", cause);
        _outage = Database.IsOutage(cause) ? failure : _outage;
        for (var index = start; index < end; index++)
        {
            _group[index].TrySetException(failure);
        }
    }

    private sealed class Job(Action<Database> work, bool isAlone)
        : TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously)
    {
        public Action<Database> Work => work;

        public bool IsAlone => isAlone;
    }
}
