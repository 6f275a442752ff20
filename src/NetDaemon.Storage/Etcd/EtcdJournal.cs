using System.Collections.Concurrent;
using NetDaemon.Storage.V1;

namespace NetDaemon.Storage.Etcd;

/// <summary>
/// The journal on etcd, which many processes share. Each writes only to the networks that it has created or assumed,
/// and etcd refuses a write once its network has changed hands. Nothing is sent before the first call.
/// </summary>
internal sealed class EtcdJournal : IJournal
{
    private static readonly TimeSpan LongestLeaving = TimeSpan.FromSeconds(1);

    private readonly ConcurrentDictionary<string, Tenure> _tenures = new();

    // The histories that are reserved, each with the revision and the blob of its snapshot.
    private readonly ConcurrentDictionary<string, (ulong Revision, Blob Blob)> _loading = new();
    private readonly CommitLog _log;
    private readonly Snapshots _snapshots;
    private readonly Sweeper _sweeper;
    private readonly Compactor? _compactor;

    public EtcdJournal(EtcdOptions options)
    {
        Store = new Store(new EtcdClient(options), new Keys(options.Prefix));
        (Catalog, MemberLease) = (new Catalog(Store), new MemberLease(Store, options.LeaseSeconds));
        (_log, _snapshots, _sweeper) = (new CommitLog(Store), new Snapshots(Store), new Sweeper(Store));
        _compactor = options.History is { } history ? new Compactor(Store, history) : null;
        _ = _compactor?.RunAsync();
    }

    public Store Store { get; }

    public Catalog Catalog { get; }

    public MemberLease MemberLease { get; }

    /// <summary>What keeps etcd from taking writes, or will in time, although it serves reads.</summary>
    public string? Warning => Store.Committer.NoSpace ?? _compactor?.Denial;

    public int FormatVersion => Store.Format.Version;

    /// <inheritdoc cref="ClusterFormat.CheckAsync"/>
    public Task CheckFormatAsync() => Store.Format.CheckAsync();

    public Task RaiseFormatAsync(int version) => Store.Format.RaiseAsync(version);

    /// <summary>Writes to a network from now on, as the owner and from the head that the listing has.</summary>
    public void Assume(Listing listing) => _tenures[listing.History] = new Tenure(listing);

    public void Resign(string history) => _tenures.TryRemove(history, out _);

    public IReadOnlyList<StoredNetwork> ReadNetworks()
    {
        CheckFormatAsync().GetAwaiter().GetResult();
        var revision = Store.Etcd.RunAsync(Ops.Get(Store.Keys.Clock)).Await().Header.Revision;
        return Catalog.ReadAll(revision).ConvertAll(listing => listing.Intact().Stored);
    }

    public Listing Read(string history) =>
        Catalog.FindAsync(history).Await()?.Intact() ?? throw new JournalException("The network was deleted.");

    public IEnumerable<byte[]> ReadSnapshot(StoredNetwork network) =>
        Read(network.Header.History) is var listing && listing.Stored.SnapshotRevision == network.SnapshotRevision
            ? _snapshots.Read(listing)
            : throw new JournalException($"The snapshot of network {listing.Name} was replaced while it was read.");

    public IEnumerable<(ulong Revision, byte[] Commit)> ReadCommits(string history, ulong after = 0) =>
        Catalog.FindAsync(history).Await() is { } listing ? ReadCommits(listing.Intact(), after) : [];

    public IEnumerable<(ulong Revision, byte[] Commit)> ReadCommits(Listing listing, ulong after) =>
        _log.Read(listing, after);

    public async Task CreateAsync(NetworkHeader header) => Assume(await TryCreateAsync(header, Store.Self)
        ?? throw new JournalException($"etcd holds a network named {header.Network.Name} already."));

    /// <summary>Holds a history for a creation, and gives the snapshot that was saved under it so far.</summary>
    public async Task<(ulong Revision, Blob Blob)> ReserveAsync(string history)
    {
        if (_loading.TryGetValue(history, out var reserved))
        {
            return reserved;
        }

        await CheckFormatAsync();
        await MemberLease.JoinAsync();
        await Catalog.ReserveAsync(history);
        return _loading[history] = (0, new Blob());
    }

    /// <summary>Null where the name is taken.</summary>
    public async Task<Listing?> TryCreateAsync(NetworkHeader header, string owner)
    {
        var (revision, blob) = await ReserveAsync(header.History);
        try
        {
            var head = new Head { Revision = revision };
            var listing = new Listing(
                new Entry { Header = header, SavedAt = head, Snapshot = blob },
                new Owner { Member = owner, Tenure = Values.NewId() },
                head);
            return await Catalog.TryCreateAsync(listing) ? listing : null;
        }
        finally
        {
            Abandon(header.History);
        }
    }

    /// <summary>Leaves a history to the sweeper, unless it has become a network.</summary>
    public void Abandon(string history) => _loading.TryRemove(history, out _);

    /// <summary>Sweeps a history at once, unless it is a network. If that fails, the sweeper comes to it.</summary>
    public async Task DiscardAsync(string history)
    {
        Abandon(history);
        await Store.Etcd.TryAsync("sweep", _sweeper.SweepAsync(history, Store.Self));
    }

    public Task SweepAsync() => _sweeper.LookAsync(_loading.ContainsKey);

    public async Task DeleteAsync(string history)
    {
        Abandon(history);
        if (await Catalog.FindAsync(history) is { } listing)
        {
            await Catalog.DeleteAsync(listing);
        }

        Resign(history);
        await DiscardAsync(history);
        if (Store.Committer.NoSpace is not null && _compactor is not null)
        {
            await _compactor.ReclaimAsync();
        }
    }

    public Task AppendAsync(string history, ulong firstRevision, IReadOnlyList<byte[]> commits) =>
        AdvanceAsync(history, tenure => _log.AppendAsync(tenure, firstRevision, commits));

    public async Task<long> ReplaceAsync(string history, ulong revision, IEnumerable<byte[]> parts)
    {
        var bytes = 0L;
        await AdvanceAsync(history, async tenure => bytes = await _log.ReplaceAsync(tenure, revision, parts));
        return bytes;
    }

    public async Task<long> SaveSnapshotAsync(string history, ulong revision, IEnumerable<byte[]> parts)
    {
        if (_tenures.TryGetValue(history, out var tenure))
        {
            return await _snapshots.ReplaceAsync(tenure, revision, parts);
        }

        await ReserveAsync(history);
        var blob = await _snapshots.WriteAsync(history, revision, parts, Catalog.IsReserved(history));
        _loading[history] = (revision, blob);
        return blob.Bytes;
    }

    public async Task TrimAsync(string history, ulong throughRevision)
    {
        if (await Catalog.FindAsync(history) is { } listing)
        {
            await _log.TrimAsync(history, Math.Min(throughRevision, listing.Stored.SnapshotRevision));
        }
    }

    /// <summary>Gives the lease back, and fails whatever is still under way. It may be called again.</summary>
    public void Dispose()
    {
        Store.Etcd.TryAsync("lease", MemberLease.LeaveAsync().WaitAsync(LongestLeaving)).Wait();
        Store.Etcd.Dispose();
    }

    private async Task AdvanceAsync(string history, Func<Tenure, Task> write)
    {
        var tenure = _tenures.GetValueOrDefault(history) ?? throw Tenure.Ended();
        try
        {
            await write(tenure);
        }
        catch
        {
            // It may yet be applied, so its revisions cannot be written again before a new tenure has fenced it off.
            _tenures.TryRemove(new(history, tenure));
            throw;
        }
    }
}
