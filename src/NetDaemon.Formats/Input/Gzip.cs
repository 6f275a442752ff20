using System.Buffers.Binary;
using System.IO.Compression;
using System.IO.Hashing;

namespace NetDaemon.Formats.Input;

/// <summary>Takes in a file's bytes, packed or not, up to a size whose text still fits one string.</summary>
internal static class Gzip
{
    public const int LargestBytes = 1_000_000_000;

    public static byte[] ReadAll(string file, Stream stream)
    {
        using var all = new MemoryStream(stream.CanSeek ? (int)Math.Min(stream.Length, LargestBytes) : 0);
        var buffer = new byte[1 << 16];
        while (stream.Read(buffer) is > 0 and var count)
        {
            all.Write(buffer, 0, all.Length + count <= LargestBytes ? count : throw TooLarge(file));
        }

        return all.Length == all.Capacity ? all.GetBuffer() : all.ToArray();
    }

    public static BadFileException TooLarge(string file) =>
        new(file, 0, "the content is larger than 1 GB, the most that is read");

    public static bool IsPacked(byte[] bytes) => bytes is [0x1F, 0x8B, ..];

    public static byte[] Unpack(string file, byte[] bytes)
    {
        if (!IsPacked(bytes))
        {
            return bytes;
        }

        try
        {
            using var stream = new GZipStream(new MemoryStream(bytes), CompressionMode.Decompress);
            var unpacked = ReadAll(file, stream);
            return IsWhole(bytes, unpacked) ? unpacked : throw new InvalidDataException();
        }
        catch (InvalidDataException)
        {
            throw new BadFileException(file, 0, "the gzip data is damaged or cut short");
        }
    }

    /// <summary>
    /// GZipStream is silent about a cut, so hold the trailer's checksum and length against what came out.
    /// </summary>
    private static bool IsWhole(ReadOnlySpan<byte> packed, ReadOnlySpan<byte> unpacked) =>
        packed.Length >= 20
        && BinaryPrimitives.ReadUInt32LittleEndian(packed[^4..]) is var length && length <= unpacked.Length
        && Crc32.HashToUInt32(unpacked[^(int)length..]) == BinaryPrimitives.ReadUInt32LittleEndian(packed[^8..]);
}
