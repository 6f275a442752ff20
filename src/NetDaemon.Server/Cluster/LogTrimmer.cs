using NetDaemon.Server.Networks;
using NetDaemon.Storage.Etcd;

namespace NetDaemon.Server.Cluster;

/// <summary>Rids etcd of the commits that a network's history has let go, so that its budget bounds etcd too.</summary>
internal sealed class LogTrimmer(NetworkCopy copy, Replica replica)
{
    private const long LeastBytesForSnapshot = 4096;

    private ulong _trimmed;

    /// <summary>How many revisions etcd could be rid of, now or after a snapshot.</summary>
    public ulong Surplus =>
        (WantsSnapshot ? Floor : Trimmable) is var end && end > _trimmed ? end - _trimmed : 0;

    private Listing Listing => replica.Listing;

    private ulong Floor => copy.History.FloorOnDisk(copy.Context.Options.LogRevisions);

    private ulong Trimmable => Math.Min(Floor, Listing.Stored.SnapshotRevision);

    // Many small logs would fill etcd long before any of them earned its snapshot in the ordinary way.
    private bool WantsSnapshot => Floor > Listing.Stored.SnapshotRevision
        && Listing.BytesSinceSnapshot > Math.Max(Listing.Stored.SnapshotBytes, LeastBytesForSnapshot);

    public async Task TrimAsync()
    {
        if (WantsSnapshot && await copy.Turn.WaitAsync(0))
        {
            try
            {
                if (replica.IsOwned)
                {
                    copy.Snapshotter.Begin(copy.Engine, copy.Pipeline.Durable);
                }
            }
            finally
            {
                copy.Turn.Release();
            }
        }

        if (Trimmable is var through && through > _trimmed)
        {
            await copy.Context.Journal.TrimAsync(copy.HistoryId, through);
            _trimmed = through;
        }
    }
}
