using System.Buffers.Binary;
using System.IO.Hashing;
using Google.Protobuf;
using NetDaemon.Storage.V1;

namespace NetDaemon.Storage.Backups;

/// <summary>
/// A backup file is a row of blocks, each followed by its XXH3 hash in eight bytes. The first block is the magic and
/// the version; every other is a <see cref="BackupRecord"/> after its length. Numbers have their little end first.
/// Each hash is seeded by the one before, so a block that is missing, repeated or out of place fails too.
/// </summary>
internal static class BackupFormat
{
    public const int HashBytes = sizeof(long);

    /// <summary>Far above any snapshot's part; it keeps a damaged length from claiming the memory.</summary>
    public const int LargestRecordBytes = 64 << 20;

    public static ReadOnlySpan<byte> Magic => "netd backup\n"u8;

    /// <summary>The file, block by block. The records are taken as the blocks are.</summary>
    public static async IAsyncEnumerable<byte[]> EncodeAsync(IAsyncEnumerable<BackupRecord> records, int version)
    {
        var block = new byte[Magic.Length + sizeof(uint) + HashBytes];
        Magic.CopyTo(block);
        BinaryPrimitives.WriteInt32LittleEndian(block.AsSpan(Magic.Length), version);
        var hash = Seal(block, 0);
        yield return block;

        await foreach (var record in records)
        {
            var size = record.CalculateSize();
            block = new byte[sizeof(uint) + size + HashBytes];
            BinaryPrimitives.WriteInt32LittleEndian(block, size);
            record.WriteTo(block.AsSpan(sizeof(uint), size));
            hash = Seal(block, hash);
            yield return block;
        }
    }

    /// <param name="block">With the room for its hash.</param>
    public static long HashOf(byte[] block, long previous) =>
        (long)XxHash3.HashToUInt64(block.AsSpan(..^HashBytes), previous);

    private static long Seal(byte[] block, long previous)
    {
        var hash = HashOf(block, previous);
        BinaryPrimitives.WriteInt64LittleEndian(block.AsSpan(^HashBytes), hash);
        return hash;
    }
}
