using System.Runtime.CompilerServices;
using NetDaemon.Engine.Collections;

namespace NetDaemon.Engine.Trees;

/// <summary>Each node's placement in one tree, as subscribers know it.</summary>
internal sealed class TreePlacements
{
    private PlacementMap _placements = new();

    public int Attached { get; private set; }

    public int Waiting => _placements.Count - Attached;

    /// <summary>The nodes that this request has placed, each with the placement that it had before.</summary>
    public Dictionary<int, SlotPlacement> Changed { get; } = [];

    /// <summary>A node that waited before this request and still does keeps its old reason.</summary>
    public SlotPlacement this[int node]
    {
        get => _placements[node];
        set
        {
            var held = _placements[node];
            if (held != value)
            {
                var before = Changed.TryAdd(node, held) ? held : Changed[node];
                Replace(node, held, value.IsWaiting && before.IsWaiting ? before : value);
            }
        }
    }

    /// <summary>Quicker than the whole placement. The parent is negative where there is none.</summary>
    public (int Parent, int Link) UplinkOf(int node) => _placements.UplinkOf(node);

    public void Prefetch(int node) => _placements.Prefetch(node);

    /// <summary>A node's placement before this request.</summary>
    public SlotPlacement Before(int node) => Changed.TryGetValue(node, out var before) ? before : this[node];

    /// <summary>The nodes whose placement is not the one that they had before this request.</summary>
    public int[] Moved()
    {
        var (moved, count) = (new int[Changed.Count], 0);
        foreach (var (node, before) in Changed)
        {
            moved[count] = node;
            count += _placements[node] == before ? 0 : 1;
        }

        Array.Resize(ref moved, count);
        return moved;
    }

    /// <summary>Places a node outside any request, so with no undo.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Install(int node, SlotPlacement placement) => Replace(node, _placements[node], placement);

    /// <summary>In no particular order.</summary>
    public List<int> ChildrenOf(int node) => _placements.ChildrenOf(node);

    /// <summary>The attached and the waiting nodes, in no particular order.</summary>
    public IEnumerable<(int Node, SlotPlacement Placement)> All() => _placements.All();

    /// <summary>In no particular order.</summary>
    public List<int> AllWaiting() => Waiting == 0 ? [] : _placements.AllWaiting();

    public void Commit() => Changed.Reset();

    public void Rollback()
    {
        foreach (var (node, before) in Changed)
        {
            this[node] = before;
        }

        Commit();
    }

    public TreePlacements Fork() => new() { _placements = _placements.Fork(), Attached = Attached };

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Replace(int node, SlotPlacement held, SlotPlacement placement)
    {
        Attached += (placement.IsAttached ? 1 : 0) - (held.IsAttached ? 1 : 0);
        _placements.Replace(node, held, placement);
    }
}
