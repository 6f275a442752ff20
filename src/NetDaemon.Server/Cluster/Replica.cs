using NetDaemon.Engine.Model;
using NetDaemon.Server.Common;
using NetDaemon.Server.Networks;
using NetDaemon.Storage;
using NetDaemon.Storage.Etcd;
using NetDaemon.Storage.V1;

namespace NetDaemon.Server.Cluster;

/// <summary>
/// One of the cluster's networks on this daemon. It acts on what etcd says: it installs the commits of another owner,
/// steps up when it is named, and steps down when another is, or at the first write that fails.
/// </summary>
internal sealed class Replica : IOwnership
{
    private readonly ClusterNetworks _cluster;
    private readonly NetworkCopy _copy;
    private readonly Ownership _ownership;
    private readonly LogFollower _follower;
    private readonly Inbox _inbox;
    private volatile bool _isDeleted;
    private int _holds;

    public Replica(Listing listing, ClusterNetworks cluster)
    {
        (_cluster, _copy) = (cluster, new NetworkCopy(listing.Entry.Header, cluster.Context));
        (_ownership, _inbox) = (new(cluster.Self, cluster.Context.Options.Time), new(listing, SettleAsync));
        _follower = new LogFollower(_copy, cluster.Journal, cluster.OnLoadingThreadAsync)
        {
            IsStale = listing.Stored.SnapshotRevision > 0,
        };
        (Host, Trimmer) = (new NetworkHost(_copy, this), new LogTrimmer(_copy, this));
    }

    public NetworkHost Host { get; }

    public LogTrimmer Trimmer { get; }

    public NetworkHeader Header => _copy.Header;

    public string Name => _copy.Name;

    /// <summary>The latest that this daemon has heard. The engine may be behind it, or as the owner's, ahead.</summary>
    public Listing Listing => _inbox.Listing;

    /// <inheritdoc cref="Ownership.Tenure"/>
    public string? Tenure => _ownership.Tenure;

    /// <inheritdoc cref="Ownership.Trouble"/>
    public JournalException? Trouble => _ownership.Trouble;

    public bool IsOwned => IsOwnedUnder(Listing) && !IsClosed;

    /// <inheritdoc cref="Ownership.NeedsNewTenure"/>
    public bool NeedsNewTenure => _ownership.NeedsNewTenure(Listing.Owner) && !IsClosed;

    /// <summary>Whether a call is under way that a change of owner would set back.</summary>
    public bool IsHeld => Volatile.Read(ref _holds) > 0;

    public Task Settled
    {
        get
        {
            RecoverIfDue();
            var isFlushing = Tenure is not null && _copy.Status.Revision < Listing.Head.Revision;
            return isFlushing ? FlushedAsync() : _inbox.Settled;
        }
    }

    private bool IsClosed => _copy.Closed.IsCancellationRequested;

    public void Hold(bool begins) => Interlocked.Add(ref _holds, begins ? 1 : -1);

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

    /// <summary>Starts a recovery if a write has failed, or a read has and the pause is over.</summary>
    public void RecoverIfDue()
    {
        if (!IsClosed && (Trouble is not null ? !_ownership.IsPausing : _copy.Pipeline.Failure is not null))
        {
            _inbox.Post();
        }
    }

    public Task CatchUpAsync(CancellationToken cancellation) => _cluster.CatchUpAsync(this, cancellation);

    /// <summary>Ends when the history holds all that this daemon has heard of.</summary>
    public async Task ReachListingAsync(CancellationToken cancellation)
    {
        var head = Listing.Intact().Head.Revision;
        await Settled.WaitAsync(cancellation);
        if (_copy.Subscribers.Announced < head)
        {
            await Host.ReadAsync(_ => 0, cancellation);
        }
    }

    public ValueTask EnsureServingAsync(bool toWrite)
    {
        if (Trouble is { } trouble && !IsClosed)
        {
            throw new JournalException(trouble.Message) { IsRefusal = trouble.IsRefusal };
        }

        if (toWrite)
        {
            return IsOwned ? ValueTask.CompletedTask : throw new NotOwnerException();
        }

        // An engine that ran ahead of a failed write is never seen: its reader waits for that write, and tries again.
        _copy.ThrowIfClosed();
        return ValueTask.CompletedTask;
    }

    /// <summary>No write proves that a rejection was judged by the true owner, so etcd is asked.</summary>
    public async Task ConfirmAsync(Task durable)
    {
        var tenure = Tenure;
        await Task.WhenAll(durable, _cluster.Barrier.PassAsync(EtcdClient.Patience, CancellationToken.None));
        if (Listing.Owner.Tenure != tenure || _isDeleted)
        {
            throw Storage.Etcd.Tenure.Ended();
        }
    }

    public Task CloseAsDeletedAsync(RejectedException because)
    {
        _isDeleted = true;
        return Host.CloseAsync(because, () =>
        {
            _cluster.Journal.Resign(Header.History);
            return Task.CompletedTask;
        });
    }

    /// <summary>Finishes what it has accepted, and names another owner. It stays if its turn comes too late.</summary>
    public async Task HandOverAsync(Peer candidate, TimeSpan patience)
    {
        var listing = Listing;
        if (listing.Owner.Member == _cluster.Self && await _copy.Turn.WaitAsync(patience))
        {
            try
            {
                await StepDownAsync();
                _ownership.Decline(listing.Owner);
            }
            finally
            {
                _copy.Turn.Release();
            }

            RecoverIfDue();
            await _cluster.Journal.Catalog.TransferAsync(listing, candidate.Id, (candidate.Id, candidate.PutAt));
        }
    }

    private bool IsOwnedUnder(Listing listing) => _ownership.Holds(listing.Owner) && _copy.Pipeline.Failure is null;

    /// <summary>Even the owner can hear of its commit from the feed before etcd answers it.</summary>
    private async Task FlushedAsync()
    {
        await _copy.Pipeline.Flushing.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        RecoverIfDue();
        await _inbox.Settled;
    }

    private async Task SettleAsync(Listing listing, List<Record> records)
    {
        await _copy.Turn.WaitAsync();
        try
        {
            if (!IsClosed && !IsOwnedUnder(listing) && !_ownership.IsPausing)
            {
                await StepDownAsync();
                _follower.IsStale |= _copy.Pipeline.Failure is not null;
                await _follower.ReachAsync(listing.Intact(), records, () => !_isDeleted);
                _ownership.BecomeFollower();
                StepUpIfNamed(listing);
            }
        }
        catch (Exception error)
        {
            var isOwnFault = _cluster.IsCurrent || listing.Damage is not null;
            _ownership.BecomeUnreadable(
                new JournalException($"Network {Name} cannot be read: {error.Message}") { IsRefusal = isOwnFault });
            if (isOwnFault && !_isDeleted && !_cluster.Journal.Store.Etcd.Closed.IsCancellationRequested)
            {
                _copy.Context.Logger.LoadFailed(Name, error.Message);
            }
        }
        finally
        {
            _copy.Turn.Release();
        }
    }

    private void StepUpIfNamed(Listing listing)
    {
        // An engine that is past the listing has read on, and a later listing is on its way.
        if (_ownership.IsOffered(listing.Owner) && listing.Head.Revision == _copy.Engine.State.Revision)
        {
            _cluster.Journal.Assume(listing);
            _copy.BeginWriting(listing.Stored, listing.BytesSinceSnapshot);
            _ownership.BecomeOwner(listing.Owner);
            _copy.Context.Logger.OwnershipGained(Name, listing.Head.Revision);
            _copy.Context.Observer?.BeganWriting(Host);
        }
    }

    private async Task StepDownAsync()
    {
        if (Tenure is not null)
        {
            await _copy.DrainAsync();
            _cluster.Journal.Resign(Header.History);
            _ownership.BecomeFollower();
            _copy.Context.Logger.OwnershipLost(Name, _copy.History.Head);
            if (_copy.Pipeline.Failure is { } failure)
            {
                _copy.Context.Logger.JournalFailed(Name, failure.Message);
            }
        }
    }
}
