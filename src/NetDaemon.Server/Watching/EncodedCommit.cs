using System.Text;
using Google.Protobuf;
using NetDaemon.Storage.V1;

namespace NetDaemon.Server.Watching;

/// <summary>
/// A commit, encoded once. The journal gets all of its bytes, and a subscriber a prefix, which is an Update.
/// </summary>
internal sealed class EncodedCommit
{
    // The objects that hold a commit in the history.
    private const int OverheadBytes = 80;

    // Below this, decoding again is cheaper than a weak reference.
    private const int CachedFromBytes = 4096;

    private readonly int _treesEnd;
    private readonly int _eventsEnd;
    private WeakReference<Commit>? _decoded;

    public EncodedCommit(ulong revision, byte[] bytes)
    {
        (Revision, Bytes) = (revision, bytes);

        // Fields are written in the order of their numbers, and each is a number or has a length.
        var offset = 0;
        while (offset < bytes.Length && (uint)ReadVarint(bytes, ref offset) is var tag
            && WireFormat.GetTagFieldNumber(tag) is var field and <= Commit.EventsFieldNumber)
        {
            var value = ReadVarint(bytes, ref offset);
            offset += WireFormat.GetTagWireType(tag) == WireFormat.WireType.LengthDelimited ? (int)value : 0;
            (_treesEnd, _eventsEnd) = (field < Commit.EventsFieldNumber ? offset : _treesEnd, offset);
        }
    }

    public ulong Revision { get; }

    public byte[] Bytes { get; }

    public long Weight => Bytes.Length + OverheadBytes;

    public ReadOnlyMemory<byte> AsUpdate(bool withEvents) => Bytes.AsMemory(0, withEvents ? _eventsEnd : _treesEnd);

    /// <summary>How many deltas it holds, and how many of them are for these trees, without decoding it.</summary>
    public (int All, int Wanted) CountDeltas(HashSet<string> trees)
    {
        var (all, wanted, names) = (0, 0, trees.GetAlternateLookup<ReadOnlySpan<char>>());
        Span<char> name = stackalloc char[sbyte.MaxValue];
        for (var offset = 0; offset < _treesEnd;)
        {
            var field = WireFormat.GetTagFieldNumber((uint)ReadVarint(Bytes, ref offset));
            var value = ReadVarint(Bytes, ref offset);
            if (field == Commit.TreesFieldNumber)
            {
                // A delta starts with its tree's name, which is ASCII and short enough for a length of one byte.
                Ascii.ToUtf16(Bytes.AsSpan(offset + 2, Bytes[offset + 1]), name, out var length);
                wanted += names.Contains(name[..length]) ? 1 : 0;
                (all, offset) = (all + 1, offset + (int)value);
            }
        }

        return (all, wanted);
    }

    /// <summary>The result may be shared between threads, and is not to be changed.</summary>
    public Commit Decode()
    {
        if (_decoded is null || !_decoded.TryGetTarget(out var commit))
        {
            commit = Commit.Parser.ParseFrom(Bytes);
            _decoded = Bytes.Length < CachedFromBytes ? null : new WeakReference<Commit>(commit);
        }

        return commit;
    }

    private static ulong ReadVarint(byte[] bytes, ref int offset)
    {
        var value = 0UL;
        for (var shift = 0; ; shift += 7)
        {
            var next = bytes[offset++];
            value |= (ulong)(next & 0x7F) << shift;
            if (next < 0x80)
            {
                return value;
            }
        }
    }
}
