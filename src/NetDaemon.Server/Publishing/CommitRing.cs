using System.Numerics;

namespace NetDaemon.Server.Publishing;

/// <summary>
/// A queue of commits. It copies the small ones into shared blocks, so that the collector has a few objects to look
/// after, not one for each of half a million commits. One thread at a time.
/// </summary>
internal sealed class CommitRing
{
    private const int LargestBlock = 64 * 1024;

    private EncodedCommit[] _ring = new EncodedCommit[1];
    private int _oldest;
    private byte[] _block = [];
    private int _blockUsed;

    public int Count { get; private set; }

    /// <summary>Counted from the oldest.</summary>
    public ref EncodedCommit this[int index] => ref _ring[(_oldest + index) & (_ring.Length - 1)];

    public void Add(EncodedCommit commit)
    {
        if (Count == _ring.Length)
        {
            Resize(2 * Count);
        }

        this[Count++] = commit.IsLarge ? commit : commit.MovedTo(RoomFor(commit.Bytes.Count));
    }

    public EncodedCommit RemoveOldest()
    {
        (var oldest, this[0]) = (this[0], default);
        (_oldest, Count) = ((_oldest + 1) & (_ring.Length - 1), Count - 1);
        if (Count < _ring.Length / 4)
        {
            Resize(_ring.Length / 2);
        }

        return oldest;
    }

    private ArraySegment<byte> RoomFor(int bytes)
    {
        if (bytes > _block.Length - _blockUsed)
        {
            // Blocks start small, for the sake of daemons with thousands of quiet networks.
            var size = Math.Min((int)BitOperations.RoundUpToPowerOf2((uint)(_block.Length + bytes)), LargestBlock);

            // A full one lives long, and the collector would copy it twice on its way to the old generation.
            (_block, _blockUsed) = (GC.AllocateUninitializedArray<byte>(size, pinned: size == LargestBlock), 0);
        }

        _blockUsed += bytes;
        return new ArraySegment<byte>(_block, _blockUsed - bytes, bytes);
    }

    private void Resize(int length)
    {
        var ring = new EncodedCommit[length];
        for (var index = 0; index < Count; index++)
        {
            ring[index] = this[index];
        }

        (_ring, _oldest) = (ring, 0);
    }
}
