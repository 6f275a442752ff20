using System.Buffers;
using Google.Protobuf;

namespace NetDaemon.Engine.Snapshots;

/// <summary>Protobuf's framing, for fields numbered below 16 that hold bytes encoded elsewhere.</summary>
internal static class Wire
{
    public static int FieldSize(int length) => 1 + CodedOutputStream.ComputeLengthSize(length) + length;

    /// <summary>Writes a field's tag and length, and gives the room for its value.</summary>
    public static Span<byte> Field(ArrayBufferWriter<byte> writer, int field, int length)
    {
        var span = writer.GetSpan(FieldSize(length));
        writer.Advance(FieldSize(length));
        return Field(span, field, length);
    }

    /// <inheritdoc cref="Field(ArrayBufferWriter{byte}, int, int)"/>
    public static Span<byte> Field(Span<byte> span, int field, int length)
    {
        span[0] = (byte)WireFormat.MakeTag(field, WireFormat.WireType.LengthDelimited);
        var (offset, rest) = (1, length);
        for (; rest >= 0x80; rest >>= 7)
        {
            span[offset++] = (byte)(rest | 0x80);
        }

        span[offset] = (byte)rest;
        return span.Slice(offset + 1, length);
    }
}
