using System.Buffers.Binary;
using Google.Protobuf;
using NetDaemon.Storage.V1;
using static NetDaemon.Storage.Backups.BackupFormat;

namespace NetDaemon.Storage.Backups;

/// <summary>
/// Reads a backup file from its start, and throws a <see cref="JournalException"/> at the first thing that is wrong.
/// The file is known to be whole only when <see cref="Networks"/> has been read to its end.
/// </summary>
internal sealed class BackupReader
{
    private readonly Stream _stream;
    private readonly string _name;
    private long _offset;
    private long _hash;
    private BackupRecord _next;

    /// <param name="name">What messages call the file.</param>
    public BackupReader(Stream stream, string name)
    {
        (_stream, _name) = (stream, name);
        ReadHead();
        Time = ReadRecord().Start?.Time?.ToDateTimeOffset() ?? throw Damaged("it has no start");
        _next = ReadRecord();
    }

    /// <summary>One of <see cref="FormatVersions"/>.</summary>
    public int Version { get; private set; }

    /// <summary>When the backup began.</summary>
    public DateTimeOffset Time { get; }

    /// <summary>Each network with its snapshot, whose parts can be read until the next network is taken.</summary>
    public IEnumerable<(BackupNetwork Network, IEnumerable<byte[]> Parts)> Networks()
    {
        HashSet<string> names = [];
        while (_next.Network is { Network.Name: var name } network)
        {
            _next = names.Add(name) ? ReadRecord() : throw Damaged($"it holds network {name} twice");
            yield return (network, Parts());
            while (_next.HasPart)
            {
                _next = ReadRecord();
            }
        }

        if (_next.End is null)
        {
            throw Damaged($"the record before byte {_offset} is out of place");
        }

        if (_stream.ReadByte() >= 0)
        {
            throw Damaged($"more follows its end mark, from byte {_offset}");
        }
    }

    public JournalException Damaged(string what, Exception? cause = null) =>
        new($"The backup {_name} is damaged: {what}.", cause);

    private IEnumerable<byte[]> Parts()
    {
        for (; _next.HasPart; _next = ReadRecord())
        {
            yield return _next.Part.ToByteArray();
        }
    }

    private void ReadHead()
    {
        var magic = new byte[Magic.Length];
        var found = magic.AsSpan(0, _stream.ReadAtLeast(magic, magic.Length, throwOnEndOfStream: false));
        if (found.IsEmpty || !Magic.StartsWith(found))
        {
            var hint = found switch
            {
                [] => ": it is empty",
                [0x1F, 0x8B, ..] or [0x28, 0xB5, 0x2F, 0xFD, ..] or [(byte)'P', (byte)'K', 3, 4, ..] =>
                    ": it is compressed, so unpack it first",
                [0xFF, 0xFE, ..] or [0xFE, 0xFF, ..] or [0xEF, 0xBB, 0xBF, ..] or [.., (byte)'p', (byte)'\r'] =>
                    ": it was saved or copied as text",
                _ when found.StartsWith("SQLite"u8) => ": it is a database, perhaps that of a data folder",
                _ => "",
            };
            throw new JournalException($"{_name} is not a NetDaemon backup{hint}.");
        }

        var version = BinaryPrimitives.ReadUInt32LittleEndian(ReadBlock(found, sizeof(uint)).AsSpan(Magic.Length));
        if (!FormatVersions.IsKnown(version))
        {
            throw new JournalException($"The backup {_name} {FormatVersions.Refusal(version)}");
        }

        Version = (int)version;
    }

    private BackupRecord ReadRecord()
    {
        var start = _offset;
        Span<byte> length = stackalloc byte[sizeof(uint)];
        Fill(length, start);
        var size = BinaryPrimitives.ReadInt32LittleEndian(length);
        if (size is < 0 or > LargestRecordBytes)
        {
            throw Damaged($"the record at byte {start} has an impossible length");
        }

        try
        {
            return BackupRecord.Parser.ParseFrom(ReadBlock(length, size), length.Length, size);
        }
        catch (InvalidProtocolBufferException error)
        {
            throw Damaged($"the record at byte {start} cannot be decoded", error);
        }
    }

    /// <summary>Reads what a block has after its first bytes, and checks its hash.</summary>
    private byte[] ReadBlock(ReadOnlySpan<byte> first, int restBytes)
    {
        var block = new byte[first.Length + restBytes + HashBytes];
        first.CopyTo(block);
        Fill(block.AsSpan(first.Length), _offset + first.Length);
        _hash = HashOf(block, _hash);
        if (_hash != BinaryPrimitives.ReadInt64LittleEndian(block.AsSpan(^HashBytes)))
        {
            throw Damaged($"the block at byte {_offset} fails its checksum");
        }

        _offset += block.Length;
        return block;
    }

    private void Fill(Span<byte> bytes, long position)
    {
        if (_stream.ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: false) is var read && read < bytes.Length)
        {
            throw Damaged($"it is truncated, with no end mark in its {position + read} bytes");
        }
    }
}
