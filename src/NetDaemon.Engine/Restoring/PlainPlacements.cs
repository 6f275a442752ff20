using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Text;
using NetDaemon.Engine.Model;
using NetDaemon.Engine.Trees;
using NetDaemon.Storage.V1;
using NetDaemon.V1;

namespace NetDaemon.Engine.Restoring;

/// <summary>
/// A part of a snapshot that only goes on with a tree. It makes no string for the nodes that hang from a parent: they
/// usually come in the order of their slots, and a parent or a link is found by the hash of its id.
/// </summary>
internal sealed class PlainPlacements(byte[] bytes)
{
    private const int UsualBytes = 20;

    private readonly List<(StoredId Node, StoredId Parent, StoredId Link)> _hanging = [];

    /// <summary>The delta with its other placements.</summary>
    public TreeDelta Rest { get; } = new();

    /// <summary>Null for any other part.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static PlainPlacements? Read(byte[] bytes)
    {
        var part = new FieldReader(bytes, 0, bytes.Length);
        if (!(part.TryEnter(SnapshotPart.TreesFieldNumber, out var delta) && part.IsAtEnd
            && delta.TryEnter(TreeDelta.TreeFieldNumber, out var tree)
            && delta.TryEnter(TreeDelta.SummaryFieldNumber, out var summary)))
        {
            return null;
        }

        var (read, text) = (new PlainPlacements(bytes), new char[Require.LinkIdBytes]);
        read.Rest.Tree = Encoding.UTF8.GetString(tree.Rest);
        read.Rest.Summary = TreeSummary.Parser.ParseFrom(summary.Rest);
        read._hanging.Capacity = delta.Rest.Length / UsualBytes;
        while (delta.TryEnter(TreeDelta.ChangesFieldNumber, out var placement))
        {
            if (!read.TryAdd(placement, text))
            {
                read.Rest.Changes.Add(Placement.Parser.ParseFrom(placement.Rest));
            }
        }

        return delta.IsAtEnd ? read : null;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void InstallIn(Tree tree, Topology topology)
    {
        const int Ahead = 16;
        var (nodes, slot) = (topology.Nodes, -1);
        var hanging = CollectionsMarshal.AsSpan(_hanging);
        for (var index = 0; index < hanging.Length; index++)
        {
            nodes.Prefetch(hanging[Math.Min(index + Ahead, hanging.Length - 1)].Parent.Hash);
            var (node, parent, link) = hanging[index];
            var isNext = ++slot < nodes.SlotCount && nodes[slot].Exists && Ascii.Equals(BytesOf(node), nodes[slot].Id);
            slot = isNext ? slot : Require.Node("node", TextOf(node), topology);
            var above = nodes.FindKnown(parent.Hash);
            var over = link.Length == 0 ? -1 : topology.Links.FindKnown(link.Hash);
            tree.Placements.Install(slot, SlotPlacement.Under(
                above >= 0 ? above : Require.Node("parent", TextOf(parent), topology),
                over >= 0 || link.Length == 0 ? over : Require.Link("link", TextOf(link), topology)));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static StoredId Hashed(FieldReader id, char[] text) =>
        new(id.At, id.Rest.Length, string.GetHashCode(text.AsSpan(0, Encoding.UTF8.GetChars(id.Rest, text))));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool TryAdd(FieldReader placement, char[] text)
    {
        if (!(placement.Rest.Length <= text.Length
            && placement.TryEnter(Placement.NodeFieldNumber, out var node)
            && placement.TrySkip(Placement.StateFieldNumber, (int)PlacementState.Attached)
            && placement.TryEnter(Placement.ParentFieldNumber, out var parent) && !parent.IsAtEnd))
        {
            return false;
        }

        var over = placement.TryEnter(Placement.LinkFieldNumber, out var link) ? Hashed(link, text) : default;
        if (placement.IsAtEnd)
        {
            _hanging.Add((new(node.At, node.Rest.Length, 0), Hashed(parent, text), over));
        }

        return placement.IsAtEnd;
    }

    private ReadOnlySpan<byte> BytesOf(StoredId id) => bytes.AsSpan(id.At, id.Length);

    private string TextOf(StoredId id) => Encoding.UTF8.GetString(BytesOf(id));

    private readonly record struct StoredId(int At, int Length, int Hash);
}
