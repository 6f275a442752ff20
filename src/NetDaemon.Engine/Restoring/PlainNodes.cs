using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Text;
using System.Text.Unicode;
using NetDaemon.Engine.Model;
using NetDaemon.Engine.Transactions.Events;
using NetDaemon.Storage.V1;
using NetDaemon.V1;

namespace NetDaemon.Engine.Restoring;

/// <summary>The nodes that start a part of a snapshot, and have only an id, a demand and a position.</summary>
internal sealed class PlainNodes
{
    private const int UsualBytes = 40;

    private readonly List<(NodeRecord Record, int Hash)> _nodes = [];

    /// <param name="topology">Only its kind is read.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public PlainNodes(ref FieldReader part, Topology topology)
    {
        var (node, position) = (new Node(), new Position());
        for (var next = part; TryRead(ref next, node, position); part = next)
        {
            _nodes.EnsureCapacity(_nodes.Count > 0 ? 0 : next.Rest.Length / UsualBytes);
            _nodes.Add((NodeEvents.RecordOf(node, topology, Limits.None), node.Id.GetHashCode()));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void InstallIn(Topology topology)
    {
        const int Ahead = 16;
        var nodes = CollectionsMarshal.AsSpan(_nodes);
        for (var index = 0; index < nodes.Length; index++)
        {
            topology.Nodes.Prefetch(nodes[Math.Min(index + Ahead, nodes.Length - 1)].Hash);
            if (!topology.TryAddStoredNode(nodes[index].Record, nodes[index].Hash))
            {
                throw NodeEvents.IdTaken(nodes[index].Record.Id);
            }
        }
    }

    /// <summary>Reads into messages that are used again.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool TryRead(ref FieldReader part, Node read, Position point)
    {
        if (!(part.TryEnter(SnapshotPart.EventsFieldNumber, out var change)
            && change.TryEnter(Event.JoinFieldNumber, out var join) && change.IsAtEnd
            && join.TryEnter(Join.NodeFieldNumber, out var node) && join.IsAtEnd
            && node.TryEnter(Node.IdFieldNumber, out var id) && Utf8.IsValid(id.Rest)
            && node.ReadDouble(Node.DemandFieldNumber) is { } demand))
        {
            return false;
        }

        read.Position = node.TryEnter(Node.PositionFieldNumber, out var position) ? point : null;
        point.X = position.ReadDouble(Position.XFieldNumber) ?? 0;
        point.Y = position.ReadDouble(Position.YFieldNumber) ?? 0;
        (read.Id, read.Demand) = (Encoding.UTF8.GetString(id.Rest), demand);
        return position.IsAtEnd && node.IsAtEnd;
    }
}
