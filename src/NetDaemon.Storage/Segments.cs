using System.Buffers.Binary;

namespace NetDaemon.Storage;

/// <summary>
/// Consecutive commits stored as one value: each is its length, in four bytes, little end first, then its bytes.
/// </summary>
internal static class Segments
{
    private const int TargetBytes = 256 * 1024;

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
}
