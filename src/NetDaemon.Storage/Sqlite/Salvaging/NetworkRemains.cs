using Google.Protobuf;
using NetDaemon.Storage.V1;
using NetDaemon.V1;

namespace NetDaemon.Storage.Sqlite.Salvaging;

/// <summary>How sure it is that a row is in use. Where two rows have one key, the surer counts.</summary>
internal enum Standing
{
    /// <summary>No table leads to it: it was deleted, or damage hides it.</summary>
    Loose,

    Listed,

    /// <summary>A table leads to it once the log is read past its damage.</summary>
    ListedLater,
}

/// <summary>The rows of one history that pass their checksums. All tables have one shape, so the data tells.</summary>
internal sealed class NetworkRemains(string history)
{
    private readonly SortedDictionary<(long First, long Last), (RawRow Row, Standing Standing)> _segments = [];
    private readonly Dictionary<(long Revision, long Part), (RawRow Row, Standing Standing)> _parts = [];
    private readonly HashSet<(long Revision, long Count)> _snapshots = [];

    public string History => history;

    public Network? Network { get; private set; }

    public Standing HeaderStanding { get; private set; }

    /// <summary>That of its surest row.</summary>
    public Standing Standing { get; private set; }

    /// <summary>The highest revision that a row shows it to have had.</summary>
    public ulong LastRevision { get; private set; }

    /// <summary>Whether a header shows it with no snapshot, so that it began empty.</summary>
    public bool BeganEmpty => _snapshots.Contains((0, 0));

    /// <summary>The snapshots that a header names and that lack no part, the latest first.</summary>
    public IEnumerable<(ulong Revision, IEnumerable<byte[]> Parts)> WholeSnapshots =>
        from snapshot in _snapshots
        let keys = Enumerable.Range(0, (int)snapshot.Count).Select(part => (snapshot.Revision, (long)part))
        where snapshot.Revision > 0 && keys.All(_parts.ContainsKey)
        orderby snapshot.Revision descending
        select ((ulong)snapshot.Revision, keys.Select(key => Read(_parts[key].Row)));

    public void Add(Row row, RawRow place, Standing standing)
    {
        Standing = standing > Standing ? standing : Standing;
        if (HeaderIn(row) is { Network: { } network })
        {
            (Network, HeaderStanding) = (network, standing > HeaderStanding ? standing : HeaderStanding);
            _snapshots.Add((row.First, row.Second));
            LastRevision = Math.Max(LastRevision, (ulong)row.First);
            return;
        }

        var isSegment = Segments.Count(row.Data) is > 0 and var count && count == row.Second - row.First + 1;
        IDictionary<(long, long), (RawRow, Standing Standing)> rows = isSegment ? _segments : _parts;
        if (!rows.TryGetValue((row.First, row.Second), out var known) || known.Standing < standing)
        {
            rows[(row.First, row.Second)] = (place, standing);
        }

        if (isSegment)
        {
            LastRevision = Math.Max(LastRevision, Segments.Unpack(row.Data).Max(commit => Segments.RevisionOf(commit)));
        }
    }

    /// <summary>The commits that follow a revision without a gap.</summary>
    public IEnumerable<byte[]> CommitsAfter(ulong revision)
    {
        // Each goes by the revision that it names, since release 0.2.0 could store it under a lower one.
        foreach (var commit in _segments.Values.SelectMany(segment => Segments.Unpack(Read(segment.Row))))
        {
            if (Segments.RevisionOf(commit) == revision + 1)
            {
                revision++;
                yield return commit;
            }
        }
    }

    private static byte[] Read(RawRow row) =>
        row.Read()?.Data ?? throw new JournalException("The disk gives other bytes at each reading; copy the folder.");

    private NetworkHeader? HeaderIn(Row row)
    {
        try
        {
            return row.Data.Length < Schema.PageBytes && NetworkHeader.Parser.ParseFrom(row.Data) is var header
                && header.History == history ? header : null;
        }
        catch (InvalidProtocolBufferException)
        {
            return null;
        }
    }
}
