using NetDaemon.Engine;
using NetDaemon.Server.Networks;
using NetDaemon.Storage;
using NetDaemon.Storage.Etcd;

namespace NetDaemon.Server.Cluster;

/// <summary>
/// A replica as the owner. It takes up each tenure at most once, and gives it up at the first write that fails. To
/// write again it needs a new one, which fences off whatever of the old one is still on its way to etcd.
/// </summary>
internal sealed partial class Replica
{
    private const long LeastBytesForSnapshot = 4096;

    private string? _lastTenure;
    private volatile bool _isDeleted;
    private ulong _trimmed;
    private int _holds;

    /// <summary>The one that it writes under; null while it follows.</summary>
    public string? Tenure { get; private set; }

    public override bool IsOwned => IsOwnedUnder(Listing) && !Closed.IsCancellationRequested;

    /// <summary>etcd names this daemon as the owner, but under a tenure that it has given up.</summary>
    public bool NeedsNewTenure =>
        _lastTenure == Listing.Owner.Tenure && Tenure is null && !Closed.IsCancellationRequested;

    /// <summary>Whether a call is under way that a change of owner would set back.</summary>
    public bool IsHeld => Volatile.Read(ref _holds) > 0;

    /// <summary>How many revisions etcd keeps, or could soon be rid of, that the history has let go.</summary>
    public ulong Surplus => (WantsSnapshot ? History.Floor : Math.Min(History.Floor, Listing.Stored.SnapshotRevision))
        is var end && end > _trimmed ? end - _trimmed : 0;

    // Many small logs would fill etcd long before any of them earned its snapshot in the ordinary way.
    private bool WantsSnapshot => History.Floor > Listing.Stored.SnapshotRevision
        && Listing.BytesSinceSnapshot > Math.Max(Listing.Stored.SnapshotBytes, LeastBytesForSnapshot);

    public void Hold(bool begins) => Interlocked.Add(ref _holds, begins ? 1 : -1);

    public Task CloseAsDeletedAsync(RejectedException because)
    {
        _isDeleted = true;
        return CloseAsync(because, () =>
        {
            _cluster.Journal.Resign(Header.History);
            return Task.CompletedTask;
        });
    }

    /// <summary>Finishes what it has accepted, and names another owner. It stays if its turn comes too late.</summary>
    public async Task HandOverAsync(Peer heir, TimeSpan patience)
    {
        var listing = Listing;
        if (listing.Owner.Member == _cluster.Self && await Turn.WaitAsync(patience))
        {
            try
            {
                await StepDownAsync();
                _lastTenure = listing.Owner.Tenure;
                if (_isStale)
                {
                    _inbox.Post();
                }
            }
            finally
            {
                Turn.Release();
            }

            await _cluster.Journal.Catalog.TransferAsync(listing, heir.Id, (heir.Id, heir.PutAt));
        }
    }

    /// <summary>Rids etcd of the <see cref="Surplus"/>, so that the history's budget bounds what it keeps.</summary>
    public async Task TidyAsync()
    {
        if (WantsSnapshot && await Turn.WaitAsync(0))
        {
            try
            {
                if (IsOwned)
                {
                    Snapshotter.Begin(Engine, Pipeline.Durable);
                }
            }
            finally
            {
                Turn.Release();
            }
        }

        if (Math.Min(History.Floor, Listing.Stored.SnapshotRevision) is var through && through > _trimmed)
        {
            await Context.Journal.TrimAsync(Header.History, through);
            _trimmed = through;
        }
    }

    protected override ValueTask EnsureServingAsync(bool toWrite)
    {
        if (Trouble is { } trouble && !Closed.IsCancellationRequested)
        {
            throw new JournalException(trouble.Message) { IsRefusal = trouble.IsRefusal };
        }

        if (toWrite)
        {
            return IsOwned ? ValueTask.CompletedTask : throw new NotOwnerException();
        }

        // An engine that ran ahead of a failed write is never seen: its reader waits for that write, and tries again.
        ThrowIfClosed();
        return ValueTask.CompletedTask;
    }

    /// <summary>No write proves that a rejection was judged by the true owner, so etcd is asked.</summary>
    protected override async Task ConfirmAsync(Task durable)
    {
        var tenure = Tenure;
        await Task.WhenAll(durable, _cluster.Barrier.PassAsync(EtcdClient.Patience, CancellationToken.None));
        if (Listing.Owner.Tenure != tenure || _isDeleted)
        {
            throw Storage.Etcd.Tenure.Ended();
        }
    }

    private bool IsOwnedUnder(Listing listing) => Tenure == listing.Owner.Tenure && Pipeline.Failure is null;

    private void StepUpIfNamed(Listing listing)
    {
        // An engine that is past the listing has read on, and a later listing is on its way.
        if (listing.Owner.Member == _cluster.Self && listing.Owner.Tenure != _lastTenure
            && listing.Head.Revision == Engine.State.Revision)
        {
            _cluster.Journal.Assume(listing);
            BeginWriting(listing.Stored, listing.BytesSinceSnapshot);
            _lastTenure = Tenure = listing.Owner.Tenure;
            Context.Logger.OwnershipGained(Name, listing.Head.Revision);
        }
    }

    private async Task StepDownAsync()
    {
        if (Tenure is not null)
        {
            await DrainAsync();
            _cluster.Journal.Resign(Header.History);
            (Tenure, _isStale) = (null, Pipeline.Failure is not null);
            Context.Logger.OwnershipLost(Name, History.Head);
            if (Pipeline.Failure is { } failure)
            {
                Context.Logger.JournalFailed(Name, failure.Message);
            }
        }
    }
}
