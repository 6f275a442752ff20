using System.Buffers;
using Google.Protobuf;
using NetDaemon.Storage.V1;
using NetDaemon.V1;

namespace NetDaemon.Engine.Snapshots;

/// <summary>
/// Encodes events and deltas into one part after another. Each item is encoded as it comes, so a snapshot of millions
/// can use one object for them all, and leaves the collector nothing to copy.
/// </summary>
internal sealed class PartEncoder(int eventsField, int treesField, int partBytes)
{
    // Commits wait behind one part at most, so a stored part is small.
    private const int StoredBytes = 48 * 1024;

    private readonly ArrayBufferWriter<byte> _part = new();
    private readonly ArrayBufferWriter<byte> _delta = new();
    private int _size;

    public static PartEncoder ForUpdates() =>
        new(Update.EventsFieldNumber, Update.TreesFieldNumber, UpdateParts.LargestBytes);

    public static PartEncoder ForStorage() =>
        new(SnapshotPart.EventsFieldNumber, SnapshotPart.TreesFieldNumber, StoredBytes);

    /// <summary>Whether an item is too much for this part. It is the one to be added next.</summary>
    public bool Overflows(IMessage item) =>
        (_size = item.CalculateSize()) + _part.WrittenCount + _delta.WrittenCount > partBytes
        && _part.WrittenCount + _delta.WrittenCount > 0;

    public void Add(Event change) => change.WriteTo(Wire.Field(_part, eventsField, _size));

    /// <summary>Only for an update. A reader merges the pieces that one part holds.</summary>
    public void Add(OwnLinks piece) => piece.WriteTo(Wire.Field(_part, Update.OwnLinksFieldNumber, _size));

    /// <summary>Adds to the delta that was begun last.</summary>
    public void Add(Placement change) => change.WriteTo(Wire.Field(_delta, TreeDelta.ChangesFieldNumber, _size));

    public void Begin(TreeDelta delta)
    {
        EndDelta();
        delta.WriteTo(_delta);
    }

    /// <summary>Ends the part with some other fields of its message. The bytes last until the next item.</summary>
    public ReadOnlyMemory<byte> Take(IMessage? rest)
    {
        EndDelta();
        rest?.WriteTo(_part);
        var part = _part.WrittenMemory;
        _part.ResetWrittenCount();
        return part;
    }

    private void EndDelta()
    {
        if (_delta.WrittenCount > 0)
        {
            _delta.WrittenSpan.CopyTo(Wire.Field(_part, treesField, _delta.WrittenCount));
            _delta.ResetWrittenCount();
        }
    }
}
