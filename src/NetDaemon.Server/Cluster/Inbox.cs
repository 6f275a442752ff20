using NetDaemon.Storage.Etcd;
using NetDaemon.Storage.V1;

namespace NetDaemon.Server.Cluster;

/// <summary>
/// The news that one replica has yet to act on. It has its own worker while there is any, so that a network which is
/// slow or broken holds up neither the feed nor another network. For any thread.
/// </summary>
/// <param name="settle">Brings the replica to a listing, given some records that led there. It never throws.</param>
internal sealed class Inbox(Listing first, Func<Listing, List<Record>, Task> settle)
{
    // A replica that is further behind reads the log for itself.
    private const long MostBytes = 16 << 20;

    private readonly Lock _lock = new();
    private List<Record> _records = [];
    private TaskCompletionSource? _next;
    private bool _isWorking;

    public Listing Listing { get; private set; } = first;

    /// <summary>Ends when all that was posted so far has been acted on.</summary>
    public Task Settled { get; private set; } = Task.CompletedTask;

    /// <summary>Notes a listing that asks for no work.</summary>
    public void Note(Listing listing) => Listing = listing;

    /// <param name="listing">Null to have the last one looked at again.</param>
    public void Post(Listing? listing = null, Record? appended = null)
    {
        lock (_lock)
        {
            if (appended is not null
                && (_records.Count == 0 || appended.Head.Bytes - _records[0].Head.Bytes < MostBytes))
            {
                _records.Add(appended);
            }

            if (listing is not null)
            {
                Listing = listing;
            }

            Settled = (_next ??= new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously)).Task;
            if (!_isWorking)
            {
                _isWorking = true;
                _ = Task.Run(WorkAsync);
            }
        }
    }

    private async Task WorkAsync()
    {
        while (Take() is var (listing, records, done))
        {
            await settle(listing, records);
            done.SetResult();
        }
    }

    private (Listing, List<Record>, TaskCompletionSource)? Take()
    {
        lock (_lock)
        {
            (var done, var records, _next, _records, _isWorking) = (_next, _records, null, [], _next is not null);
            return done is null ? null : (Listing, records, done);
        }
    }
}
