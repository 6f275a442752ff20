using System.Diagnostics;
using Etcdserverpb;

namespace NetDaemon.Storage.Etcd;

/// <summary>
/// Has etcd forget overwritten and deleted values, which by default it never does. That covers other programs' keys
/// too, so it keeps some history while there is room. Each process compacts after its own writes, so none has to be
/// chosen for it.
/// </summary>
internal sealed class Compactor(Store store, TimeSpan history)
{
    // etcd checks the right to compact, and then finds that this revision has gone already.
    private const long Nothing = -1;

    private const long BytesBetweenLooks = 256 << 10;
    private const long WorthCompacting = 16 << 20;

    private static readonly TimeSpan Period = TimeSpan.FromMilliseconds(250);
    private static readonly TimeSpan PauseWhenDenied = TimeSpan.FromSeconds(5);
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(1);

    // A watch that is further behind than this has to read everything again.
    private static readonly TimeSpan Grace = TimeSpan.FromSeconds(2);

    private readonly SpaceGauge _gauge = new(store.Etcd);

    // The moments since the last compaction at which this process had written, the oldest first.
    private readonly List<Mark> _marks = [];
    private Mark _compacted;
    private long _lookedAtBytes;

    /// <summary>Why etcd does not let this process compact it, if it does not.</summary>
    public string? Denial { get; private set; }

    /// <summary>Runs until the journal is disposed of.</summary>
    public async Task RunAsync()
    {
        while (true)
        {
            await Task.Delay(Denial is null ? Period : PauseWhenDenied, store.Etcd.Closed);
            await store.Etcd.TryAsync("compaction", StepAsync());
        }
    }

    /// <summary>Frees at once all that this process has deleted, for when etcd is full.</summary>
    public Task ReclaimAsync() => store.Etcd.TryAsync("compaction", CompactAsync(store.Etcd.LastWrite));

    private async Task StepAsync()
    {
        var last = _marks.Count > 0 ? _marks[^1] : _compacted;
        var now = new Mark(Stopwatch.GetTimestamp(), store.Etcd.LastWrite, store.Committer.Bytes);
        if (now.Revision > last.Revision)
        {
            _marks.Add(now);
        }

        if (_marks.Count > 0 && await LastToForgetAsync() is >= 0 and var index)
        {
            await CompactAsync(_marks[index].Revision);
            _compacted = _marks[index];
            _marks.RemoveRange(0, index + 1);
        }
        else if (Denial is not null || (last.Revision == 0 && now.Revision > 0))
        {
            // The operator should hear of a missing role at the start, and not when the first compaction is due.
            await CompactAsync(Nothing);
        }
    }

    /// <summary>The index of the mark to compact to; -1 for none.</summary>
    private async Task<int> LastToForgetAsync()
    {
        if (store.Committer.NoSpace is not null)
        {
            return _marks.Count - 1;
        }

        // With a fifth to spare, one compaction serves for many marks.
        var expired = _marks[0].Age > history * 1.2 ? _marks.FindLastIndex(mark => mark.Age >= history) : -1;
        if (_marks[^1].Bytes - _lookedAtBytes < BytesBetweenLooks)
        {
            return expired;
        }

        _lookedAtBytes = _marks[^1].Bytes;
        var (space, kept) = (await ReadSpaceAsync(), _marks[^1].Bytes - _compacted.Bytes);
        if (space is { IsNearQuota: false } || kept < Math.Min(WorthCompacting, space?.Quota / 16 ?? long.MaxValue))
        {
            return expired;
        }

        // The older half goes, by bytes, and again at the next look if that was not enough.
        var half = _marks.FindIndex(mark => mark.Bytes - _compacted.Bytes >= kept / 2);
        return Math.Max(expired, space is { IsAlmostFull: true }
            ? _marks.Count - 1
            : Math.Min(half, _marks.FindLastIndex(mark => mark.Age >= Grace)));
    }

    /// <summary>Null where etcd does not tell. A short history does less harm than a full etcd.</summary>
    private async Task<Space?> ReadSpaceAsync()
    {
        try
        {
            return await _gauge.ReadAsync();
        }
        catch (Exception failure)
        {
            store.Etcd.Report("etcd-size", $"etcd's quota is taken to be near. {failure.Describe()}");
            return null;
        }
    }

    private async Task CompactAsync(long revision)
    {
        try
        {
            // It waits for the work itself, or compactions would queue up in etcd faster than they are done.
            var request = new CompactionRequest { Revision = revision, Physical = true };
            await store.Etcd.CallAsync((connection, call) =>
                connection.Kv.CompactAsync(request, call.WithDeadline(DateTime.UtcNow + Patience)).ResponseAsync);
        }
        catch (JournalException refusal) when (refusal.IsCompacted())
        {
            // Another has compacted further.
        }
        catch (JournalException refusal) when (refusal.IsDenied())
        {
            Denial = "etcd does not let this daemon compact it, and will fill up. Give its user the root role, "
                + $"or run etcd with --auto-compaction-retention and netd with --etcd-no-compaction. {refusal.Message}";
            throw new JournalException(Denial, refusal);
        }

        Denial = null;
    }

    /// <summary>A revision that etcd had reached at a timestamp, and all that this process had sent by then.</summary>
    private readonly record struct Mark(long Time, long Revision, long Bytes)
    {
        public TimeSpan Age => Stopwatch.GetElapsedTime(Time);
    }
}
