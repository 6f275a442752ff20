using System.Buffers.Binary;
using System.IO.Hashing;
using System.Security.Cryptography;
using Google.Protobuf;
using Mvccpb;

namespace NetDaemon.Storage.Etcd;

/// <summary>A message is stored after its hash, since etcd's database has no checksums.</summary>
internal static class Values
{
    /// <summary>A value that passes its checksum and is no message, since no field has the number zero.</summary>
    public static ByteString Undecodable { get; } = WithHash(new byte[sizeof(ulong) + 1], FormatVersions.First);

    /// <param name="formatVersion">A release that does not know it cannot open the value.</param>
    public static ByteString Seal(IMessage message, int formatVersion = FormatVersions.First)
    {
        var bytes = new byte[sizeof(ulong) + message.CalculateSize()];
        message.WriteTo(bytes.AsSpan(sizeof(ulong)));
        return WithHash(bytes, formatVersion);
    }

    /// <summary>Null where it is absent or damaged.</summary>
    public static T? TryOpen<T>(this KeyValue? pair, MessageParser<T> parser)
        where T : class, IMessage<T>
    {
        var bytes = pair is null ? [] : pair.Value.Span;
        for (var version = FormatVersions.First; version <= FormatVersions.Latest; version++)
        {
            if (BinaryPrimitives.TryReadUInt64LittleEndian(bytes, out var hash) && hash == HashOf(bytes, version))
            {
                return parser.ParseFrom(bytes[sizeof(ulong)..]);
            }
        }

        return null;
    }

    public static T Open<T>(this KeyValue pair, MessageParser<T> parser)
        where T : class, IMessage<T> =>
        pair.TryOpen(parser) ?? throw Damaged($"{pair.Key.ToStringUtf8()} fails its checksum");

    public static JournalException Damaged(string what) => new($"The data in etcd is damaged: {what}.");

    /// <summary>A name that nothing else has or will have.</summary>
    public static string NewId() => RandomNumberGenerator.GetHexString(16, lowercase: true);

    private static ulong HashOf(ReadOnlySpan<byte> value, int formatVersion) =>
        XxHash3.HashToUInt64(value[sizeof(ulong)..], seed: formatVersion - FormatVersions.First);

    private static ByteString WithHash(byte[] value, int formatVersion)
    {
        BinaryPrimitives.WriteUInt64LittleEndian(value, HashOf(value, formatVersion));
        return UnsafeByteOperations.UnsafeWrap(value);
    }
}
