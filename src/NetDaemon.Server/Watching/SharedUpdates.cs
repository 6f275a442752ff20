using NetDaemon.Server.Settings;

namespace NetDaemon.Server.Watching;

/// <summary>
/// Encodes a snapshot or a large revision once for all subscribers that want it at the same time. No reader waits for
/// another: past the budget the oldest parts are dropped, and those who still lack them share a new encoding of the
/// same source. For any thread.
/// </summary>
internal sealed class SharedUpdates(DaemonOptions options)
{
    private readonly Dictionary<object, SharedUpdate> _joinable = [];
    private readonly HashSet<SharedUpdate> _holders = [];
    private readonly long _budget = options.DaemonHistoryBytes / 4;
    private long _bytes;

    public Lock Lock { get; } = new();

    /// <summary>Sends each part of an update, and says of which revision it was.</summary>
    /// <param name="key">Equal for subscribers that would get the same bytes from one source.</param>
    /// <param name="atLeast">A source of an earlier revision will not do.</param>
    /// <param name="begin">Gives the source. Others may wait for it, so it must not end with this caller.</param>
    public async Task<ulong> SendAsync(
        object key,
        ulong atLeast,
        Func<Task<UpdateSource>> begin,
        Func<byte[], Task> send,
        CancellationToken cancellation)
    {
        var update = Join(key, begin, out var isNew);
        try
        {
            // Waiting for the first part of one that is too old gathers all who come meanwhile into the next.
            var source = await update.Source.WaitAsync(cancellation);
            while (source.Revision < atLeast && !isNew)
            {
                await update.ReadAsync(0, cancellation);
                Retire(update);
                update = Swap(update, Join(key, begin, out isNew));
                source = await update.Source.WaitAsync(cancellation);
            }

            for (var (index, encoding) = (0, 0); ;)
            {
                var (part, isDropped) = await update.ReadAsync(index, cancellation);
                if (isDropped)
                {
                    var again = (source, ++encoding);
                    update = Swap(update, Join(again, () => Task.FromResult(source), out _));
                    await update.Source;
                }
                else if (part is null)
                {
                    return source.Revision;
                }
                else
                {
                    await send(part);
                    index++;
                }
            }
        }
        finally
        {
            Leave(update);
        }
    }

    /// <summary>Counts a part that an update keeps, at the cost of the one that keeps most. Under the lock.</summary>
    public void Count(SharedUpdate update, int bytes)
    {
        _holders.Add(update);
        for (_bytes += bytes; _bytes > _budget;)
        {
            _bytes -= _holders.MaxBy(holder => holder.Bytes)!.DropOldest();
        }
    }

    private SharedUpdate Join(object key, Func<Task<UpdateSource>> begin, out bool isNew)
    {
        lock (Lock)
        {
            isNew = !_joinable.TryGetValue(key, out var update);
            update ??= _joinable[key] = new SharedUpdate(this, key, Task.Run(begin));
            update.Readers++;
            return update;
        }
    }

    private SharedUpdate Swap(SharedUpdate left, SharedUpdate joined)
    {
        Leave(left);
        return joined;
    }

    private void Retire(SharedUpdate update)
    {
        lock (Lock)
        {
            if (_joinable.GetValueOrDefault(update.Key) == update)
            {
                _joinable.Remove(update.Key);
            }
        }
    }

    private void Leave(SharedUpdate update)
    {
        lock (Lock)
        {
            if (--update.Readers == 0)
            {
                Retire(update);
                _bytes -= _holders.Remove(update) ? update.Bytes : 0;
            }
        }
    }
}
