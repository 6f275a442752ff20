using Google.Protobuf;
using NetDaemon.Engine.Model;
using NetDaemon.Engine.Transactions.Events;
using NetDaemon.Storage.V1;
using NetDaemon.V1;

namespace NetDaemon.Engine;

/// <summary>
/// A part of a stored snapshot, decoded on any thread. Most of a large snapshot is nodes with only an id, a demand and
/// a position. The generated parser makes a dozen objects for each, so those that start a part are read here.
/// </summary>
internal sealed class DecodedPart
{
    private const uint Sized = (uint)WireFormat.WireType.LengthDelimited;
    private const uint Number = (uint)WireFormat.WireType.Fixed64;

    private readonly List<PlainNode> _nodes = [];
    private readonly SnapshotPart _rest;

    public DecodedPart(byte[] bytes)
    {
        using var input = new CodedInputStream(bytes);
        var offset = 0;
        for (; ReadPlainNode(input) is { } node; offset = (int)input.Position)
        {
            _nodes.Add(node);
        }

        _rest = SnapshotPart.Parser.ParseFrom(bytes, offset, bytes.Length - offset);
    }

    public void InstallIn(NetworkEngine engine)
    {
        var (topology, join, position) = (engine.State.Topology, new Join { Node = new Node() }, new Position());
        foreach (var node in _nodes.Prefetching(topology, (one, ids) => ids.Add(one.Id)))
        {
            (join.Node.Id, join.Node.Demand, position.X, position.Y) = (node.Id, node.Demand, node.X, node.Y);
            join.Node.Position = node.IsPlaced ? position : null;
            NodeEvents.Join(join, topology, Limits.None);
        }

        engine.Install(_rest);
    }

    /// <summary>Null where the next field is anything else, or is not laid out as the encoder does it.</summary>
    private static PlainNode? ReadPlainNode(CodedInputStream input)
    {
        if (EndOf(input, SnapshotPart.EventsFieldNumber) is not (> 0 and var end)
            || EndOf(input, Event.JoinFieldNumber) != end
            || EndOf(input, Join.NodeFieldNumber) != end
            || input.ReadTag() != ((Node.IdFieldNumber << 3) | Sized))
        {
            return null;
        }

        var node = new PlainNode { Id = input.ReadString() };
        if (input.Position >= end || input.ReadTag() != ((Node.DemandFieldNumber << 3) | Number))
        {
            return null;
        }

        node.Demand = input.ReadDouble();
        node.IsPlaced = input.Position < end;
        if (node.IsPlaced && EndOf(input, Node.PositionFieldNumber) != end)
        {
            return null;
        }

        while (input.Position < end)
        {
            switch (input.ReadTag())
            {
                case (Position.XFieldNumber << 3) | Number:
                    node.X = input.ReadDouble();
                    break;
                case (Position.YFieldNumber << 3) | Number:
                    node.Y = input.ReadDouble();
                    break;
                default:
                    return null;
            }
        }

        return input.Position == end ? node : null;
    }

    /// <summary>Steps into a field with a length, and gives its end; -1 where another field is next.</summary>
    private static long EndOf(CodedInputStream input, uint field) =>
        input.ReadTag() == ((field << 3) | Sized) ? input.ReadLength() + input.Position : -1;

    private record struct PlainNode(string Id, double Demand, bool IsPlaced, double X, double Y);
}
