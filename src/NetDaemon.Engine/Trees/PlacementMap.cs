using System.Runtime.CompilerServices;
using NetDaemon.Algorithms;
using NetDaemon.Engine.Collections;
using NetDaemon.V1;

namespace NetDaemon.Engine.Trees;

/// <summary>
/// Places by slot. It starts as a hash map, since most multicast trees are small, and becomes an array once that is
/// no larger.
/// </summary>
internal sealed class PlacementMap
{
    private const int SlotsWorthOneEntry = 4;

    private CowMap<int, Packed>? _sparse = new();
    private CowArray<Packed> _dense = new();
    private int _slotLimit;

    public int Count { get; private set; }

    public SlotPlacement this[int node] => PackedOf(node).Unpack();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public (int Parent, int Link) UplinkOf(int node)
    {
        var packed = PackedOf(node);
        return (packed.Parent - 2, packed.Link);
    }

    public void Prefetch(int node) => _dense.Prefetch(node);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Replace(int node, SlotPlacement held, SlotPlacement placement)
    {
        Count += (placement.IsHeld ? 1 : 0) - (held.IsHeld ? 1 : 0);
        _slotLimit = Math.Max(_slotLimit, node + 1);
        if (_sparse is null)
        {
            _dense.Edit(node) = Packed.Of(placement);
        }
        else if (!placement.IsHeld)
        {
            _sparse.Remove(node);
        }
        else
        {
            _sparse.Set(node, Packed.Of(placement));
            if (Count >= CowArray<Packed>.PageSize && Count >= _slotLimit / SlotsWorthOneEntry)
            {
                BecomeDense();
            }
        }
    }

    /// <summary>In no particular order.</summary>
    public IEnumerable<(int Node, SlotPlacement Placement)> All() =>
        _sparse?.Entries().Select(entry => (entry.Key, entry.Value.Unpack()))
        ?? Enumerable.Range(0, _slotLimit).Select(node => (node, Placement: this[node]))
            .Where(held => held.Placement.IsHeld);

    /// <summary>A scan, and a quick one: every router's first snapshot needs it.</summary>
    public List<int> ChildrenOf(int parent) => WithParentBetween(parent + 2, parent + 2);

    public List<int> AllWaiting() => WithParentBetween(int.MinValue, -1);

    public PlacementMap Fork() =>
        new() { _sparse = _sparse?.Fork(), _dense = _dense.Fork(), _slotLimit = _slotLimit, Count = Count };

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Packed PackedOf(int node) => _sparse is null ? _dense.GetOrDefault(node) : _sparse.GetOrDefault(node);

    /// <summary>By <see cref="Packed.Parent"/>.</summary>
    private List<int> WithParentBetween(int least, int most)
    {
        if (_sparse is not null)
        {
            return [.. _sparse.Entries().Where(one => IsWanted(one.Value)).Select(one => one.Key)];
        }

        List<int> nodes = [];
        for (var first = 0; first < _slotLimit; first += CowArray<Packed>.PageSize)
        {
            var page = _dense.PageOf(first);
            for (var offset = 0; offset < page.Length; offset++)
            {
                if (IsWanted(page[offset]))
                {
                    nodes.Add(first + offset);
                }
            }
        }

        return nodes;

        // One comparison, so that only a wanted node surprises the processor.
        bool IsWanted(Packed packed) => (uint)(packed.Parent - least) <= (uint)(most - least);
    }

    private void BecomeDense()
    {
        foreach (var (node, placement) in _sparse!.Entries())
        {
            _dense.Edit(node) = placement;
        }

        _sparse = null;
    }

    /// <param name="Parent">
    /// 0 for no placement, 1 for a root, a slot plus 2, or the reason for waiting, negated.
    /// </param>
    /// <param name="Link">For a waiting node, what it is blocked by.</param>
    private readonly record struct Packed(int Parent, int Link)
    {
        public static Packed Of(SlotPlacement placement) => placement.IsAttached
            ? new(placement.Parent + 2, placement.Link)
            : new(-(int)placement.Reason, (int)placement.BlockedBy);

        public SlotPlacement Unpack() =>
            Parent > 0 ? SlotPlacement.Under(Parent - 2, Link)
            : Parent < 0 ? SlotPlacement.Waiting((UnattachedReason)(-Parent), (BlockedBy)Link)
            : default;
    }
}
