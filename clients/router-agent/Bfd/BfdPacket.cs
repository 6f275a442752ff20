using static System.Buffers.Binary.BinaryPrimitives;

namespace NetDaemon.Agent.Bfd;

internal enum BfdState
{
    AdminDown,
    Down,
    Init,
    Up,
}

internal enum BfdDiagnostic
{
    None = 0,
    DetectionTimeExpired = 1,
    NeighbourSignalledDown = 3,
    AdministrativelyDown = 7,
}

[Flags]
internal enum BfdFlags
{
    None = 0,
    Multipoint = 0x1,
    Demand = 0x2,
    Authenticated = 0x4,
    Final = 0x10,
    Poll = 0x20,
}

/// <summary>A control packet; see RFC 5880, section 4.1. It asks for no echo packets.</summary>
internal sealed record BfdPacket(
    BfdState State,
    BfdDiagnostic Diagnostic,
    BfdFlags Flags,
    byte Multiplier,
    uint MyDiscriminator,
    uint YourDiscriminator,
    TimeSpan DesiredMinTx,
    TimeSpan RequiredMinRx)
{
    private const int Version = 1;
    private const int Length = 24;

    /// <summary>Null for a packet that section 6.8.6 says to discard, whatever its session.</summary>
    public static BfdPacket? Decode(ReadOnlySpan<byte> bytes)
    {
        if (bytes.Length < Length || bytes[0] >> 5 != Version || bytes[3] < Length || bytes[3] > bytes.Length)
        {
            return null;
        }

        var packet = new BfdPacket(
            (BfdState)(bytes[1] >> 6),
            (BfdDiagnostic)(bytes[0] & 0x1f),
            (BfdFlags)(bytes[1] & 0x3f),
            bytes[2],
            ReadUInt32BigEndian(bytes[4..]),
            ReadUInt32BigEndian(bytes[8..]),
            TimeSpan.FromMicroseconds(ReadUInt32BigEndian(bytes[12..])),
            TimeSpan.FromMicroseconds(ReadUInt32BigEndian(bytes[16..])));
        return packet is { Multiplier: 0 } or { MyDiscriminator: 0 } or { YourDiscriminator: 0, State: > BfdState.Down }
            || (packet.Flags & (BfdFlags.Multipoint | BfdFlags.Authenticated)) != 0 ? null : packet;
    }

    public byte[] Encode()
    {
        var bytes = new byte[Length];
        (bytes[0], bytes[1]) = ((byte)((Version << 5) | (int)Diagnostic), (byte)(((int)State << 6) | (int)Flags));
        (bytes[2], bytes[3]) = (Multiplier, Length);
        WriteUInt32BigEndian(bytes.AsSpan(4), MyDiscriminator);
        WriteUInt32BigEndian(bytes.AsSpan(8), YourDiscriminator);
        WriteUInt32BigEndian(bytes.AsSpan(12), (uint)DesiredMinTx.TotalMicroseconds);
        WriteUInt32BigEndian(bytes.AsSpan(16), (uint)RequiredMinRx.TotalMicroseconds);
        return bytes;
    }
}
