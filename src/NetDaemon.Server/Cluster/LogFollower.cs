using System.Diagnostics;
using NetDaemon.Server.Networks;
using NetDaemon.Storage.Etcd;
using NetDaemon.Storage.V1;

namespace NetDaemon.Server.Cluster;

/// <summary>Brings a copy up to what etcd holds. Only for whoever holds the network's turn.</summary>
/// <param name="onLoadingThread">Runs what blocks on etcd.</param>
internal sealed class LogFollower(NetworkCopy copy, EtcdJournal journal, Func<Action, Task> onLoadingThread)
{
    // A read can lose a race with the owner's next snapshot, which deletes what it replaces.
    private const int Tries = 3;

    /// <summary>The engine cannot go on from where it is, and has to be read from the snapshot.</summary>
    public bool IsStale { get; set; }

    private ulong Revision => copy.Engine.State.Revision;

    /// <param name="records">Some of those that led to the listing, which spare reading them.</param>
    /// <param name="isWorthRetrying">False once the network is known to be deleted.</param>
    public async Task ReachAsync(Listing listing, List<Record> records, Func<bool> isWorthRetrying)
    {
        for (var tries = 1; IsBehind(listing); tries++)
        {
            try
            {
                if (!IsStale && tries == 1)
                {
                    Install(records.SelectMany(record => record.Commits.Select((commit, index) =>
                        (record.FirstRevision + (ulong)index, commit.ToByteArray()))));
                }

                if (IsBehind(listing))
                {
                    await onLoadingThread(() => Read(listing));
                }
            }
            catch (Exception error) when (tries < Tries && isWorthRetrying())
            {
                copy.Context.Logger.LoadRetried(copy.Name, error.Message);
                IsStale = true;
            }
        }
    }

    private bool IsBehind(Listing listing) => IsStale || Revision < listing.Head.Revision;

    private void Read(Listing listing)
    {
        if (!IsStale)
        {
            Install(journal.ReadCommits(listing, Revision));
        }

        if (IsStale = IsBehind(listing))
        {
            var start = Stopwatch.GetTimestamp();
            copy.Load(journal.Read(copy.HistoryId).Stored);
            IsStale = Revision >= listing.Head.Revision
                ? false
                : throw Values.Damaged($"revision {Revision + 1} of network {copy.Name} is missing");
            var seconds = Stopwatch.GetElapsedTime(start).TotalSeconds;
            copy.Context.Logger.NetworkRecovered(copy.Name, Revision, seconds);
        }
    }

    /// <summary>If it throws, the engine is left stale.</summary>
    private void Install(IEnumerable<(ulong Revision, byte[] Commit)> commits)
    {
        IsStale = true;
        copy.Install(commits);
        IsStale = false;
    }
}
