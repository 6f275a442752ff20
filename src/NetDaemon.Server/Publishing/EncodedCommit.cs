using System.Runtime.CompilerServices;
using System.Text;
using Google.Protobuf;
using NetDaemon.Storage.V1;

namespace NetDaemon.Server.Publishing;

/// <summary>
/// A commit, encoded once. The journal gets all of its bytes, and a subscriber a prefix, which is an Update.
/// </summary>
internal readonly struct EncodedCommit
{
    /// <summary>Its place in the history, and the room to spare there.</summary>
    public const int OverheadBytes = 80;

    // Below this, decoding again is cheaper than a weak reference.
    private const int LargeBytes = 4096;

    private static readonly ConditionalWeakTable<byte[], WeakReference<Commit>> Decoded = [];

    private readonly int _treesEnd;
    private readonly int _updateEnd;

    public EncodedCommit(ulong revision, byte[] bytes)
    {
        (Revision, Bytes) = (revision, bytes);

        // Fields are written in the order of their numbers, and each is a number or has a length.
        var offset = 0;
        while (offset < bytes.Length && (uint)ReadVarint(bytes, ref offset) is var tag
            && WireFormat.GetTagFieldNumber(tag) is var field and <= Commit.AuthorFieldNumber)
        {
            var value = ReadVarint(bytes, ref offset);
            offset += WireFormat.GetTagWireType(tag) == WireFormat.WireType.LengthDelimited ? (int)value : 0;
            (_treesEnd, _updateEnd) = (field < Commit.EventsFieldNumber ? offset : _treesEnd, offset);
        }
    }

    public ulong Revision { get; }

    public ArraySegment<byte> Bytes { get; private init; }

    /// <summary>A large one keeps an array to itself.</summary>
    public bool IsLarge => Bytes.Count >= LargeBytes;

    public bool HasEvents =>
        _updateEnd > _treesEnd && WireFormat.GetTagFieldNumber(Bytes[_treesEnd]) == Commit.EventsFieldNumber;

    public long Weight => Bytes.Count + OverheadBytes;

    /// <summary>Whether <see cref="Commit.Causes"/> is set, without decoding it.</summary>
    public bool HasCauses()
    {
        for (var offset = _updateEnd; offset < Bytes.Count;)
        {
            var tag = (uint)ReadVarint(Bytes, ref offset);
            if (WireFormat.GetTagFieldNumber(tag) == Commit.CausesFieldNumber)
            {
                return true;
            }

            var value = ReadVarint(Bytes, ref offset);
            offset += WireFormat.GetTagWireType(tag) == WireFormat.WireType.LengthDelimited ? (int)value : 0;
        }

        return false;
    }

    public ReadOnlyMemory<byte> AsUpdate(bool withEvents) => Bytes.AsMemory(0, withEvents ? _updateEnd : _treesEnd);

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
        if (IsLarge && Decoded.TryGetValue(Bytes.Array!, out var known) && known.TryGetTarget(out var commit))
        {
            return commit;
        }

        commit = Commit.Parser.ParseFrom(Bytes.Array, Bytes.Offset, Bytes.Count);
        if (IsLarge)
        {
            Decoded.AddOrUpdate(Bytes.Array!, new WeakReference<Commit>(commit));
        }

        return commit;
    }

    public EncodedCommit MovedTo(ArraySegment<byte> room)
    {
        Bytes.CopyTo(room);
        return this with { Bytes = room };
    }

    private static ulong ReadVarint(ReadOnlySpan<byte> bytes, ref int offset)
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
