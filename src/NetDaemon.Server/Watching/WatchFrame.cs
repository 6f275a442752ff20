using System.Buffers;
using System.Text;
using Grpc.Core;
using NetDaemon.Engine.Snapshots;
using NetDaemon.V1;

namespace NetDaemon.Server.Watching;

/// <summary>A <see cref="WatchResponse"/> made of updates that are encoded already.</summary>
internal sealed class WatchFrame(string history)
{
    public static readonly Marshaller<WatchFrame> Marshaller = Marshallers.Create<WatchFrame>(
        (frame, context) => frame.WriteTo(context),
        _ => throw new NotSupportedException("Clients read a frame as a WatchResponse."));

    private readonly byte[] _history = Encoding.UTF8.GetBytes(history);
    private readonly List<ReadOnlyMemory<byte>> _updates = [];
    private int _updateBytes;

    public bool IsEmpty => _updates.Count == 0;

    public int Bytes => _updateBytes;

    /// <summary>An empty frame takes any update.</summary>
    public bool TryAdd(ReadOnlyMemory<byte> update)
    {
        if (!IsEmpty && _updateBytes + update.Length > UpdateParts.LargestBytes)
        {
            return false;
        }

        _updates.Add(update);
        _updateBytes += Wire.FieldSize(update.Length);
        return true;
    }

    public void Clear()
    {
        _updates.Clear();
        _updateBytes = 0;
    }

    private static void WriteField(IBufferWriter<byte> writer, int field, ReadOnlySpan<byte> value)
    {
        var size = Wire.FieldSize(value.Length);
        value.CopyTo(Wire.Field(writer.GetSpan(size), field, value.Length));
        writer.Advance(size);
    }

    private void WriteTo(SerializationContext context)
    {
        context.SetPayloadLength(Wire.FieldSize(_history.Length) + _updateBytes);
        var writer = context.GetBufferWriter();
        WriteField(writer, WatchResponse.HistoryFieldNumber, _history);
        foreach (var update in _updates)
        {
            WriteField(writer, WatchResponse.UpdatesFieldNumber, update.Span);
        }

        context.Complete();
    }
}
