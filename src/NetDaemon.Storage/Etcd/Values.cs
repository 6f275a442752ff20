using System.Buffers.Binary;
using System.IO.Hashing;
using System.Security.Cryptography;
using Google.Protobuf;
using Mvccpb;

namespace NetDaemon.Storage.Etcd;

/// <summary>A message is stored after its hash, since etcd's database has no checksums.</summary>
internal static class Values
{
    public static ByteString Seal(IMessage message)
    {
        var bytes = new byte[sizeof(ulong) + message.CalculateSize()];
        var encoded = bytes.AsSpan(sizeof(ulong));
        message.WriteTo(encoded);
        BinaryPrimitives.WriteUInt64LittleEndian(bytes, XxHash3.HashToUInt64(encoded));
        return UnsafeByteOperations.UnsafeWrap(bytes);
    }

    /// <summary>Null where it is absent or damaged.</summary>
    public static T? TryOpen<T>(this KeyValue? pair, MessageParser<T> parser)
        where T : class, IMessage<T>
    {
        var bytes = pair is null ? [] : pair.Value.Span;
        return BinaryPrimitives.TryReadUInt64LittleEndian(bytes, out var hash)
            && hash == XxHash3.HashToUInt64(bytes[sizeof(ulong)..])
            ? parser.ParseFrom(bytes[sizeof(ulong)..])
            : null;
    }

    public static T Open<T>(this KeyValue pair, MessageParser<T> parser)
        where T : class, IMessage<T> =>
        pair.TryOpen(parser) ?? throw Damaged($"{pair.Key.ToStringUtf8()} fails its checksum");

    public static JournalException Damaged(string what) => new($"The data in etcd is damaged: {what}.");

    /// <summary>A name that nothing else has or will have.</summary>
    public static string NewId() => RandomNumberGenerator.GetHexString(16, lowercase: true);
}
