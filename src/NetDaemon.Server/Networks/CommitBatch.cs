using NetDaemon.Server.Publishing;
using NetDaemon.Storage.V1;

namespace NetDaemon.Server.Networks;

/// <summary>Consecutive commits that are stored and published together.</summary>
internal sealed class CommitBatch
{
    public List<Commit> Commits { get; } = [];

    public List<EncodedCommit> Encoded { get; } = [];

    public TaskCompletionSource Done { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);

    public NetworkSize SizeAfter { get; private set; }

    public long Bytes { get; private set; }

    public long Events { get; private set; }

    /// <summary>If memory runs out, the batch stays as it was.</summary>
    public void Add(Commit commit, EncodedCommit encoded, NetworkSize sizeAfter)
    {
        Encoded.EnsureCapacity(Encoded.Count + 1);
        Commits.Add(commit);
        Encoded.Add(encoded);
        (SizeAfter, Bytes, Events) = (sizeAfter, Bytes + encoded.Weight, Events + commit.Events.Count);
    }
}
