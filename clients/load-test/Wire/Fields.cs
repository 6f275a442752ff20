using Google.Protobuf;

namespace NetDaemon.LoadTest.Wire;

/// <summary>Steps over the fields of an encoded message, for a reader that needs a few and cannot afford all.</summary>
internal ref struct Fields(ReadOnlySpan<byte> message)
{
    private ReadOnlySpan<byte> _rest = message;

    public int Number { get; private set; }

    /// <summary>The value of a whole number or a flag.</summary>
    public ulong Value { get; private set; }

    /// <summary>The content of any other field.</summary>
    public ReadOnlySpan<byte> Bytes { get; private set; }

    public bool MoveNext()
    {
        if (_rest.IsEmpty)
        {
            return false;
        }

        var tag = (uint)ReadVarint();
        var type = WireFormat.GetTagWireType(tag);
        Number = WireFormat.GetTagFieldNumber(tag);
        if (type == WireFormat.WireType.Varint)
        {
            Value = ReadVarint();
            return true;
        }

        var length = type switch
        {
            WireFormat.WireType.Fixed32 => 4UL,
            WireFormat.WireType.Fixed64 => 8UL,
            _ => ReadVarint(),
        };
        Bytes = length <= (ulong)_rest.Length ? _rest[..(int)length] : throw CutShort();
        _rest = _rest[Bytes.Length..];
        return true;
    }

    private static RunFailedException CutShort() => new("A message from the daemon ends in the middle of a field.");

    private ulong ReadVarint()
    {
        var value = 0UL;
        for (var index = 0; index < _rest.Length; index++)
        {
            value |= (ulong)(_rest[index] & 0x7F) << (7 * index);
            if (_rest[index] < 0x80)
            {
                _rest = _rest[(index + 1)..];
                return value;
            }
        }

        throw CutShort();
    }
}
