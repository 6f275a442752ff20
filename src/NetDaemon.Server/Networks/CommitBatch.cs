using NetDaemon.Server.Publishing;
using NetDaemon.Storage.V1;
using NetDaemon.V1;

namespace NetDaemon.Server.Networks;

/// <summary>
/// Consecutive commits that are stored and published together. It keeps their bytes and little else, since the
/// collector has to copy whatever waits for the disk.
/// </summary>
internal sealed class CommitBatch
{
    private readonly List<Commit?> _commits = [];

    public List<EncodedCommit> Encoded { get; } = [];

    /// <summary>Those that were not kept are decoded as they are read.</summary>
    public IEnumerable<Commit> Commits => _commits.Select((commit, index) => commit ?? Encoded[index].Decode());

    /// <summary>The latest summary of each tree that has changed; null for one that was deleted.</summary>
    public Dictionary<string, TreeSummary?> Trees { get; } = [];

    public bool GivesBandwidth { get; private set; }

    public TaskCompletionSource Done { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);

    public NetworkSize SizeAfter { get; private set; }

    public long Bytes { get; private set; }

    public long Events { get; private set; }

    /// <summary>If memory runs out, the batch stays as it was.</summary>
    /// <param name="willBeRead">Whether <see cref="Commits"/> is likely to be wanted.</param>
    public void Add(Commit commit, EncodedCommit encoded, NetworkSize sizeAfter, bool willBeRead)
    {
        Encoded.EnsureCapacity(Encoded.Count + 1);
        Trees.EnsureCapacity(Trees.Count + commit.Trees.Count);
        _commits.Add(willBeRead ? commit : null);
        Encoded.Add(encoded);
        (SizeAfter, Bytes, Events) = (sizeAfter, Bytes + encoded.Weight, Events + commit.Events.Count);
        for (var index = 0; index < commit.Trees.Count; index++)
        {
            var delta = commit.Trees[index];
            Trees[delta.Tree] = delta.Deleted ? null : delta.Summary;
            GivesBandwidth |= (delta.Spec ?? delta.UpdatedSpec)?.Bandwidth > 0;
        }
    }
}
