using System.Buffers;
using System.Runtime.InteropServices;
using System.Text;

namespace NetDaemon.Agent.Linux.Kernel;

[Flags]
internal enum NetlinkFlags : ushort
{
    None = 0,
    Request = 0x1,
    Acknowledge = 0x4,
    Replace = 0x100,
    Exclusive = 0x200,
    Dump = 0x300,
    Create = 0x400,
}

/// <summary>One message in the host's byte order; see netlink(7).</summary>
/// <param name="Body">A header of the type's own, then attributes.</param>
internal sealed record NetlinkMessage(ushort Type, byte[] Body)
{
    private const int HeaderBytes = 16;
    private const ushort Error = 2;
    private const ushort Done = 3;
    private const ushort Nested = 0x8000;

    public bool IsLast => Type is Error or Done;

    /// <summary>0 for an acknowledgement, and for any message that is no error.</summary>
    public int Errno => Type == Error ? -BitConverter.ToInt32(Body) : 0;

    public static List<NetlinkMessage> Decode(ReadOnlySpan<byte> bytes)
    {
        List<NetlinkMessage> messages = [];
        for (var start = 0; start < bytes.Length;)
        {
            var message = bytes.Slice(start, BitConverter.ToInt32(bytes[start..]));
            messages.Add(new NetlinkMessage(BitConverter.ToUInt16(message[4..]), [.. message[HeaderBytes..]]));
            start += Aligned(message.Length);
        }

        return messages;
    }

    public static byte[] Attribute(ushort type, ReadOnlySpan<byte> value)
    {
        var attribute = new byte[Aligned(4 + value.Length)];
        BitConverter.TryWriteBytes(attribute, checked((ushort)(4 + value.Length)));
        BitConverter.TryWriteBytes(attribute.AsSpan(2), type);
        value.CopyTo(attribute.AsSpan(4));
        return attribute;
    }

    public static byte[] Attribute(ushort type, string text) => Attribute(type, Encoding.UTF8.GetBytes($"{text}\0"));

    /// <summary>An attribute that holds others.</summary>
    public static byte[] Nest(ushort type, ReadOnlySpan<byte> others) => Attribute((ushort)(type | Nested), others);

    /// <summary>As <see cref="Nest"/> for two runs of attributes, where there are too many to allocate each.</summary>
    public static void WriteNest(IBufferWriter<byte> output, ushort type, byte[] first, byte[] second)
    {
        output.Write(MemoryMarshal.AsBytes([(ushort)(4 + first.Length + second.Length), (ushort)(type | Nested)]));
        output.Write(first);
        output.Write(second);
    }

    /// <summary>The values of the attributes of one type, among those from an offset on.</summary>
    public static IEnumerable<byte[]> FindAll(byte[] bytes, ushort attribute, int start = 0)
    {
        for (int length; start < bytes.Length; start += Aligned(length))
        {
            length = BitConverter.ToUInt16(bytes, start);
            if ((BitConverter.ToUInt16(bytes, start + 2) & ~Nested) == attribute)
            {
                yield return bytes[(start + 4)..(start + length)];
            }
        }
    }

    public static string TextOf(byte[]? value) => Encoding.UTF8.GetString(value ?? []).TrimEnd('\0');

    public byte[] Encode(NetlinkFlags flags) =>
    [
        .. BitConverter.GetBytes(HeaderBytes + Body.Length), .. BitConverter.GetBytes(Type),
        .. BitConverter.GetBytes((ushort)flags), .. new byte[8], .. Body,
    ];

    /// <summary>The value of an attribute, or null.</summary>
    /// <param name="start">Where the type's own header ends.</param>
    public byte[]? Find(ushort attribute, int start) => FindAll(Body, attribute, start).FirstOrDefault();

    private static int Aligned(int length) => (length + 3) & ~3;
}
