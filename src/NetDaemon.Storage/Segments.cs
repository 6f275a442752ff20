using System.Buffers.Binary;

namespace NetDaemon.Storage;

/// <summary>
/// Consecutive commits stored as one value: each is its length, in four bytes, little end first, then its bytes.
/// </summary>
internal static class Segments
{
    private const int TargetBytes = 256 * 1024;

    // The tag of a commit's first field, which is its revision.
    private const byte RevisionTag = 0x08;

    /// <summary>Refuses commits that name other revisions than those under which they would be stored.</summary>
    public static void RequireConsecutive(ulong firstRevision, IReadOnlyList<byte[]> commits)
    {
        for (var index = 0; index < commits.Count; index++)
        {
            var expected = firstRevision + (ulong)index;
            if (RevisionOf(commits[index]) is not 0 and var revision && revision != expected)
            {
                throw new JournalException($"The journal refuses revision {revision} in the place of {expected}.");
            }
        }
    }

    public static List<(int Count, byte[] Data)> Pack(IReadOnlyList<byte[]> commits)
    {
        List<(int, byte[])> segments = [];
        for (int start = 0, end = 0; start < commits.Count; start = end)
        {
            var bytes = 0;
            for (; end < commits.Count && bytes < TargetBytes; end++)
            {
                bytes += sizeof(int) + commits[end].Length;
            }

            var data = new byte[bytes];
            for (int index = start, offset = 0; index < end; offset += sizeof(int) + commits[index++].Length)
            {
                BinaryPrimitives.WriteInt32LittleEndian(data.AsSpan(offset), commits[index].Length);
                commits[index].CopyTo(data, offset + sizeof(int));
            }

            segments.Add((end - start, data));
        }

        return segments;
    }

    public static IEnumerable<byte[]> Unpack(byte[] data)
    {
        for (var offset = 0; offset < data.Length;)
        {
            var start = offset + sizeof(int);
            offset = start + BinaryPrimitives.ReadInt32LittleEndian(data.AsSpan(offset));
            yield return data[start..offset];
        }
    }

    /// <summary>How many commits the data holds, or 0 where it is no segment.</summary>
    public static int Count(ReadOnlySpan<byte> data)
    {
        var count = 0;
        for (; BinaryPrimitives.TryReadUInt32LittleEndian(data, out var length) && length <= data.Length - sizeof(int);
            count++)
        {
            data = data[(sizeof(int) + (int)length)..];
        }

        return data.IsEmpty ? count : 0;
    }

    /// <summary>It is 0 where the commit names none.</summary>
    public static ulong RevisionOf(ReadOnlySpan<byte> commit)
    {
        var revision = 0UL;
        for (var index = 1; index < commit.Length && commit[0] == RevisionTag; index++)
        {
            revision |= (ulong)(commit[index] & 0x7F) << (7 * (index - 1));
            if (commit[index] < 0x80)
            {
                break;
            }
        }

        return revision;
    }
}
