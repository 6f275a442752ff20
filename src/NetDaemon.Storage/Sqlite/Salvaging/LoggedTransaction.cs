using static System.Buffers.Binary.BinaryPrimitives;

namespace NetDaemon.Storage.Sqlite.Salvaging;

/// <summary>The pages that one transaction wrote to SQLite's write-ahead log.</summary>
/// <param name="IsSound">Whether SQLite would take it: it is complete, and no damage comes before its end.</param>
internal sealed record LoggedTransaction(List<(uint Number, Page Page)> Frames, bool IsSound)
{
    private const int HeaderBytes = 32;
    private const int FrameHeaderBytes = 24;
    private const int FrameBytes = FrameHeaderBytes + Schema.PageBytes;

    public static IEnumerable<LoggedTransaction> AllIn(RawFile log)
    {
        var header = log.Read(0, HeaderBytes);
        var isBigEndian = (header[3] & 1) != 0;
        var sum = Checksum(0, header.AsSpan(0, 24), isBigEndian);
        var isSound = sum != 0 && sum == ReadUInt64BigEndian(header.AsSpan(24));
        var salt = isSound ? ReadUInt64BigEndian(header.AsSpan(16)) : 0;
        List<(uint, Page)> frames = [];
        for (long offset = HeaderBytes; offset + FrameHeaderBytes < log.Length; offset += FrameBytes)
        {
            var frame = log.Read(offset, FrameBytes);
            var frameSalt = ReadUInt64BigEndian(frame.AsSpan(8));
            salt = salt == 0 ? frameSalt : salt;
            sum = Checksum(Checksum(sum, frame.AsSpan(0, 8), isBigEndian), frame.AsSpan(FrameHeaderBytes), isBigEndian);
            isSound &= frameSalt == salt && sum == ReadUInt64BigEndian(frame.AsSpan(16));

            // A frame from before the log last began again differs in both halves of its salt.
            if ((frameSalt ^ salt) is var difference && (difference >> 32 == 0 || (uint)difference == 0))
            {
                frames.Add((ReadUInt32BigEndian(frame), new Page(log, offset + FrameHeaderBytes)));
                if (ReadUInt32BigEndian(frame.AsSpan(4)) != 0)
                {
                    yield return new LoggedTransaction(frames, isSound);
                    frames = [];
                }
            }
        }

        yield return new LoggedTransaction(frames, IsSound: false);
    }

    private static ulong Checksum(ulong before, ReadOnlySpan<byte> bytes, bool isBigEndian)
    {
        var (first, second) = ((uint)(before >> 32), (uint)before);
        for (; !bytes.IsEmpty; bytes = bytes[8..])
        {
            first += Word(bytes) + second;
            second += Word(bytes[4..]) + first;
        }

        return ((ulong)first << 32) | second;

        uint Word(ReadOnlySpan<byte> word) => isBigEndian ? ReadUInt32BigEndian(word) : ReadUInt32LittleEndian(word);
    }
}
