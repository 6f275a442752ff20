namespace NetDaemon.Agent.Linux;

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

    public bool IsLast => Type is Error or Done;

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

    /// <summary>The value must be a multiple of four bytes long, since nothing pads it.</summary>
    public static byte[] Attribute(ushort type, byte[] value) =>
        [.. BitConverter.GetBytes((ushort)(4 + value.Length)), .. BitConverter.GetBytes(type), .. value];

    public byte[] Encode(NetlinkFlags flags) =>
    [
        .. BitConverter.GetBytes(HeaderBytes + Body.Length), .. BitConverter.GetBytes(Type),
        .. BitConverter.GetBytes((ushort)flags), .. new byte[8], .. Body,
    ];

    /// <summary>The value of an attribute, or null.</summary>
    /// <param name="start">Where the type's own header ends.</param>
    public byte[]? Find(ushort attribute, int start)
    {
        for (int length; start < Body.Length; start += Aligned(length))
        {
            length = BitConverter.ToUInt16(Body, start);
            if (BitConverter.ToUInt16(Body, start + 2) == attribute)
            {
                return Body[(start + 4)..(start + length)];
            }
        }

        return null;
    }

    private static int Aligned(int length) => (length + 3) & ~3;
}
