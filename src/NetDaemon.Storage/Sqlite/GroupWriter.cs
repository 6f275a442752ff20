using System.Collections.Concurrent;

namespace NetDaemon.Storage.Sqlite;

/// <summary>
/// The one thread that writes. All the writes that are waiting share a transaction, and so one flush.
/// </summary>
internal sealed class GroupWriter : IDisposable
{
    private const int LargestGroup = 4096;

    private readonly BlockingCollection<(Action<Database> Write, TaskCompletionSource Done)> _waiting = [];
    private readonly Database _database;
    private readonly Thread _thread;

    public GroupWriter(Database database)
    {
        _database = database;
        _thread = new Thread(Run) { Name = "journal", IsBackground = true };
        _thread.Start();
    }

    public Task WriteAsync(Action<Database> write)
    {
        var done = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        try
        {
            _waiting.Add((write, done));
        }
        catch (InvalidOperationException)
        {
            done.SetException(new JournalException("The journal is closed."));
        }

        return done.Task;
    }

    /// <summary>Finishes the writes that are waiting.</summary>
    public void Dispose()
    {
        _waiting.CompleteAdding();
        _thread.Join();
        _database.Dispose();
        _waiting.Dispose();
    }

    private void Run()
    {
        List<(Action<Database> Write, TaskCompletionSource Done)> group = [];
        foreach (var first in _waiting.GetConsumingEnumerable())
        {
            group.Add(first);
            while (group.Count < LargestGroup && _waiting.TryTake(out var next))
            {
                group.Add(next);
            }

            Commit(group);
            group.Clear();
        }
    }

    private void Commit(List<(Action<Database> Write, TaskCompletionSource Done)> group)
    {
        try
        {
            _database.Transact(() => group.ForEach(write => write.Write(_database)));
            group.ForEach(write => write.Done.SetResult());
        }
        catch (Exception error) when (group.Count > 1 && !Database.IsOutage(error))
        {
            // The fault is in one network's write or rows, and must not fail the others.
            Commit(group[..(group.Count / 2)]);
            Commit(group[(group.Count / 2)..]);
        }
        catch (Exception error)
        {
            var failure = new JournalException($"The journal cannot be written: {error.Message}", error);
            group.ForEach(write => write.Done.SetException(failure));
        }
    }
}
