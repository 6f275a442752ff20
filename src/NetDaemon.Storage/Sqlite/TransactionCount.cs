using System.Buffers.Binary;
using System.IO.Hashing;
using Microsoft.Win32.SafeHandles;

namespace NetDaemon.Storage.Sqlite;

/// <summary>
/// A file beside the database that says how many transactions it must hold. SQLite takes a damaged write-ahead log for
/// one that a crash cut short, and silently drops the rest; only a count kept elsewhere tells the two apart.
/// It is written after each flush and not flushed itself, so it is never ahead, and behind only after a power cut.
/// </summary>
internal sealed class TransactionCount : IDisposable
{
    public const string FileName = "netd.count";

    // The count, then its hash.
    private const int Bytes = 2 * sizeof(long);

    private readonly SafeFileHandle _file;
    private readonly Notices _notices;

    /// <summary>Opens the folder's count, or makes one of zero.</summary>
    public TransactionCount(string folder, Notices notices)
    {
        _notices = notices;
        var path = Path.Combine(folder, FileName);
        if (!File.Exists(path))
        {
            using (var draft = File.OpenHandle($"{path}.new", FileMode.Create, FileAccess.Write))
            {
                Write(draft, 0);
                RandomAccess.FlushToDisk(draft);
            }

            File.Move($"{path}.new", path);
        }

        _file = File.OpenHandle(path, FileMode.Open, FileAccess.Write, FileShare.ReadWrite);
    }

    /// <summary>Null where the folder has no count, as one of release 0.1.0.</summary>
    /// <exception cref="InvalidDataException">The file is damaged.</exception>
    public static long? Read(string folder)
    {
        var path = Path.Combine(folder, FileName);
        if (!File.Exists(path))
        {
            return null;
        }

        var bytes = File.ReadAllBytes(path).AsSpan();
        return bytes.Length == Bytes && bytes[sizeof(long)..].SequenceEqual(XxHash3.Hash(bytes[..sizeof(long)]))
            ? BinaryPrimitives.ReadInt64LittleEndian(bytes)
            : throw new InvalidDataException($"{FileName} fails its checksum");
    }

    public void Record(long count)
    {
        try
        {
            Write(_file, count);
        }
        catch (Exception error) when (error is IOException or ArgumentOutOfRangeException)
        {
            // The transaction is on disk, and a count that is behind the database is harmless.
            _notices.Fault($"{FileName} is behind", error);
        }
    }

    public void Dispose() => _file.Dispose();

    private static void Write(SafeFileHandle file, long count)
    {
        Span<byte> bytes = stackalloc byte[Bytes];
        BinaryPrimitives.WriteInt64LittleEndian(bytes, count);
        XxHash3.Hash(bytes[..sizeof(long)], bytes[sizeof(long)..]);
        RandomAccess.Write(file, bytes, 0);
    }
}
