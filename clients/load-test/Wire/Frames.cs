using System.Buffers.Binary;
using Google.Protobuf;

namespace NetDaemon.LoadTest.Wire;

/// <summary>Takes the messages of a call, on one thread at a time.</summary>
internal interface IReceiver
{
    void Receive(ReadOnlySpan<byte> message);

    /// <summary>Follows the messages that arrived together, at this timestamp.</summary>
    void Arrived(long time);
}

/// <summary>gRPC's framing: a flag for compression, four bytes of length, and the message.</summary>
internal static class Frames
{
    public const int HeaderBytes = 5;

    public static void WriteHeader(Span<byte> frame, int length)
    {
        frame[0] = 0;
        BinaryPrimitives.WriteInt32BigEndian(frame[1..], length);
    }

    public static byte[] Of(IMessage message)
    {
        var frame = new byte[HeaderBytes + message.CalculateSize()];
        WriteHeader(frame, frame.Length - HeaderBytes);
        message.WriteTo(frame.AsSpan(HeaderBytes));
        return frame;
    }

    /// <summary>The length of the first frame with its header, or 0 where not all of it is there.</summary>
    public static int FirstLength(ReadOnlySpan<byte> bytes) =>
        bytes.Length >= HeaderBytes
        && BinaryPrimitives.ReadUInt32BigEndian(bytes[1..]) is var length && length <= bytes.Length - HeaderBytes
            ? HeaderBytes + (int)length
            : 0;
}
