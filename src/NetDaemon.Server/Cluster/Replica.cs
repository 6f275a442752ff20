using System.Diagnostics;
using NetDaemon.Server.Networks;
using NetDaemon.Server.Watching;
using NetDaemon.Storage;
using NetDaemon.Storage.Etcd;
using NetDaemon.Storage.V1;

namespace NetDaemon.Server.Cluster;

/// <summary>
/// This daemon's copy of one of the cluster's networks. While another daemon owns the network it installs the commits
/// that etcd has, which is this file. While this one does, it is an ordinary host.
/// </summary>
internal sealed partial class Replica : NetworkHost
{
    // A read can lose a race with the owner's next snapshot, which deletes what it replaces.
    private const int Tries = 3;
    private const int CommitsAtOnce = 1024;

    private readonly SharedRegistry _cluster;
    private readonly Inbox _inbox;

    // The engine cannot go on from where it is, and has to be read from the snapshot.
    private bool _isStale;
    private (long Time, TimeSpan Pause)? _retry;

    public Replica(Listing listing, SharedRegistry cluster)
        : base(listing.Entry.Header, cluster.Context) =>
        (_cluster, _inbox, _isStale) = (cluster, new Inbox(listing, SettleAsync), listing.Stored.SnapshotRevision > 0);

    /// <summary>The latest that this daemon has heard. The engine may be behind it, or as the owner's, ahead.</summary>
    public Listing Listing => _inbox.Listing;

    /// <summary>Why it cannot be read from etcd, if it cannot.</summary>
    public JournalException? Trouble { get; private set; }

    public override Task Settled
    {
        get
        {
            Nudge();
            return _inbox.Settled;
        }
    }

    private bool IsPausing => _retry is var (time, pause) && Stopwatch.GetElapsedTime(time) < pause;

    /// <summary>Only for the feed.</summary>
    public void Follow(Listing listing, Record? appended)
    {
        if (IsOwnedUnder(listing))
        {
            _inbox.Note(listing);
        }
        else
        {
            _inbox.Post(listing, appended);
        }
    }

    /// <summary>Has it recover, if a write or a read has failed and the time has come.</summary>
    public void Nudge()
    {
        if (Trouble is not null ? !IsPausing : Tenure is not null && Pipeline.Failure is not null)
        {
            _inbox.Post();
        }
    }

    public override Task CatchUpAsync(CancellationToken cancellation) => _cluster.CatchUpAsync(this, cancellation);

    /// <summary>Ends when the history holds all that this daemon has heard of.</summary>
    public async Task ReachListingAsync(CancellationToken cancellation)
    {
        // Even the owner can hear of its commit from the feed before etcd answers it.
        var head = Listing.Intact().Head.Revision;
        await Settled.WaitAsync(cancellation);
        if (Subscribers.Announced < head)
        {
            await ReadAsync(_ => 0, cancellation);
        }
    }

    private async Task SettleAsync(Listing listing, List<Record> records)
    {
        await Turn.WaitAsync();
        try
        {
            if (!Closed.IsCancellationRequested && !IsOwnedUnder(listing) && !IsPausing)
            {
                await StepDownAsync();
                await ReachAsync(listing.Intact(), records);
                (Trouble, _retry) = (null, null);
                StepUpIfNamed(listing);
            }
        }
        catch (Exception error)
        {
            // A fault of the network's own is tried ever more seldom; the lack of etcd is not its fault.
            var isOwnFault = _cluster.IsCurrent || listing.Damage is not null;
            var pause = TimeSpan.FromSeconds(
                isOwnFault ? Math.Clamp(2 * (_retry?.Pause.TotalSeconds ?? 0), 0.5, 60) : 0.1);
            Trouble = new JournalException($"Network {Name} cannot be read: {error.Message}")
            {
                IsRefusal = isOwnFault,
            };
            _retry = (Stopwatch.GetTimestamp(), pause);
            if (isOwnFault && !_isDeleted && !_cluster.Journal.Store.Etcd.Closed.IsCancellationRequested)
            {
                Context.Logger.LoadFailed(Name, error.Message);
            }
        }
        finally
        {
            Turn.Release();
        }
    }

    private async Task ReachAsync(Listing listing, List<Record> records)
    {
        for (var tries = 1; _isStale || Engine.State.Revision < listing.Head.Revision; tries++)
        {
            try
            {
                if (!_isStale && tries == 1)
                {
                    Install(records.SelectMany(record => record.Commits.Select((commit, index) =>
                        (record.FirstRevision + (ulong)index, commit.ToByteArray()))));
                }

                if (_isStale || Engine.State.Revision < listing.Head.Revision)
                {
                    await _cluster.OnLoadingThreadAsync(() => Read(listing));
                }
            }
            catch (Exception) when (tries < Tries && !_isDeleted)
            {
                _isStale = true;
            }
        }
    }

    private void Read(Listing listing)
    {
        if (!_isStale)
        {
            Install(_cluster.Journal.ReadCommits(listing, Engine.State.Revision));
        }

        if (_isStale |= Engine.State.Revision < listing.Head.Revision)
        {
            var start = Stopwatch.GetTimestamp();
            Load(_cluster.Journal.Read(Header.History).Stored);
            _isStale = Engine.State.Revision >= listing.Head.Revision
                ? false
                : throw Values.Damaged($"revision {Engine.State.Revision + 1} of network {Name} is missing");
            var seconds = Stopwatch.GetElapsedTime(start).TotalSeconds;
            Context.Logger.NetworkRecovered(Name, Engine.State.Revision, seconds);
        }
    }

    /// <summary>Installs and publishes the commits that follow the engine's revision, up to the first gap.</summary>
    private void Install(IEnumerable<(ulong Revision, byte[] Commit)> commits)
    {
        var next = Engine.State.Revision + 1;
        var following =
            commits.SkipWhile(commit => commit.Revision < next).TakeWhile(commit => commit.Revision == next++);
        _isStale = true;
        foreach (var some in following.Chunk(CommitsAtOnce))
        {
            var decoded = Array.ConvertAll(some, commit => Commit.Parser.ParseFrom(commit.Commit));
            Array.ForEach(decoded, Engine.Install);
            History.Append(some.Select(commit => new EncodedCommit(commit.Revision, commit.Commit)));
            Subscribers.Announce(decoded);
        }

        _isStale = false;
    }
}
