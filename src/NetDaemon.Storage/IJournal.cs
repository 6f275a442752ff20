using NetDaemon.Storage.V1;

namespace NetDaemon.Storage;

/// <summary>A network in the journal, with the revision and the size of its snapshot: 0 where it has none.</summary>
internal sealed record StoredNetwork(NetworkHeader Header, ulong SnapshotRevision, long SnapshotBytes);

/// <summary>
/// Where commits and snapshots last. Networks go by their history's id. A write's task ends when it is on disk;
/// after a <see cref="JournalException"/> it may or may not be there, and only reading tells.
/// </summary>
internal interface IJournal : IDisposable
{
    /// <summary>One of <see cref="FormatVersions"/>. It only rises, and another daemon may have raised it.</summary>
    int FormatVersion { get; }

    /// <summary>Comes before the first write that needs this version. Older releases refuse the journal then.</summary>
    Task RaiseFormatAsync(int version);

    IReadOnlyList<StoredNetwork> ReadNetworks();

    IEnumerable<byte[]> ReadSnapshot(StoredNetwork network);

    /// <summary>
    /// The kept commits after a revision, oldest first. They may begin before the snapshot, and lack only those trimmed
    /// meanwhile.
    /// </summary>
    IEnumerable<(ulong Revision, byte[] Commit)> ReadCommits(string history, ulong after = 0);

    /// <summary>
    /// Adds a network: an empty one, or all at once the one whose snapshot was saved under its history beforehand.
    /// </summary>
    Task CreateAsync(NetworkHeader header);

    Task DeleteAsync(string history);

    /// <summary>
    /// Adds commits of consecutive revisions. After a failure the first few may be there, each whole. One call at a
    /// time for each network.
    /// </summary>
    Task AppendAsync(string history, ulong firstRevision, IReadOnlyList<byte[]> commits);

    /// <summary>
    /// Replaces the snapshot at once, when its last part is written, and says how large it is. One saved for a network
    /// that is not created yet lasts until <see cref="DeleteAsync"/>, or until this journal is disposed of.
    /// </summary>
    Task<long> SaveSnapshotAsync(string history, ulong revision, IEnumerable<byte[]> parts);

    /// <summary>
    /// Stores the next revision as a snapshot, in place of a commit that would be too large, and says how large it is.
    /// No earlier commit is read again.
    /// </summary>
    Task<long> ReplaceAsync(string history, ulong revision, IEnumerable<byte[]> parts);

    /// <summary>Lets go of commits up to a revision, but of none that the snapshot does not cover.</summary>
    Task TrimAsync(string history, ulong throughRevision);
}
