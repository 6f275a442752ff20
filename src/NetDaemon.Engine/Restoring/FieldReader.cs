using System.Buffers.Binary;
using System.Runtime.CompilerServices;
using Google.Protobuf;

namespace NetDaemon.Engine.Restoring;

/// <summary>
/// Reads protobuf fields numbered below 16 where they lie. Each method takes its field only if that comes next and is
/// whole, and otherwise changes nothing.
/// </summary>
internal struct FieldReader(byte[] bytes, int at, int end)
{
    public readonly int At => at;

    public readonly bool IsAtEnd => at == end;

    public readonly ReadOnlySpan<byte> Rest => bytes.AsSpan(at, end - at);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool TryEnter(int field, out FieldReader value)
    {
        value = default;
        if (!IsNext(field, WireFormat.WireType.LengthDelimited, 1))
        {
            return false;
        }

        var (start, length) = (at + 2, bytes[at + 1] & 0x7F);
        for (var shift = 7; bytes[start - 1] >= 0x80 && start < end && shift <= 21; shift += 7)
        {
            length |= (bytes[start++] & 0x7F) << shift;
        }

        if (bytes[start - 1] >= 0x80 || length > end - start)
        {
            return false;
        }

        (value, at) = (new FieldReader(bytes, start, start + length), start + length);
        return true;
    }

    /// <summary>Null where the field is not next.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double? ReadDouble(int field)
    {
        if (!IsNext(field, WireFormat.WireType.Fixed64, sizeof(double)))
        {
            return null;
        }

        at += 1 + sizeof(double);
        return BinaryPrimitives.ReadDoubleLittleEndian(bytes.AsSpan(at - sizeof(double)));
    }

    /// <summary>Passes a field with a value below 128, if it has this one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool TrySkip(int field, int value)
    {
        var isNext = IsNext(field, WireFormat.WireType.Varint, 1) && bytes[at + 1] == value;
        at += isNext ? 2 : 0;
        return isNext;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private readonly bool IsNext(int field, WireFormat.WireType type, int leastBytes) =>
        end - at > leastBytes && bytes[at] == ((field << 3) | (int)type);
}
