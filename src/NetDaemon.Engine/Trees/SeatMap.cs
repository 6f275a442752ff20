using NetDaemon.Engine.Collections;
using NetDaemon.V1;

namespace NetDaemon.Engine.Trees;

/// <summary>
/// Seats by slot. It starts as a hash map, since most multicast trees are small, and becomes an array once that is
/// no larger.
/// </summary>
internal sealed class SeatMap
{
    private const int SlotsWorthOneEntry = 4;

    private CowMap<int, Packed>? _sparse = new();
    private CowArray<Packed> _dense = new();
    private int _slotLimit;

    public int Count { get; private set; }

    public Seat this[int node] => (_sparse is null ? _dense.GetOrDefault(node) : _sparse.GetOrDefault(node)).Unpack();

    public void Replace(int node, Seat held, Seat seat)
    {
        Count += (seat.IsHeld ? 1 : 0) - (held.IsHeld ? 1 : 0);
        _slotLimit = Math.Max(_slotLimit, node + 1);
        if (_sparse is null)
        {
            _dense.Edit(node) = Packed.Of(seat);
        }
        else if (!seat.IsHeld)
        {
            _sparse.Remove(node);
        }
        else
        {
            _sparse.Set(node, Packed.Of(seat));
            if (Count >= CowArray<Packed>.PageSize && Count >= _slotLimit / SlotsWorthOneEntry)
            {
                BecomeDense();
            }
        }
    }

    /// <summary>In no particular order.</summary>
    public IEnumerable<(int Node, Seat Seat)> All() =>
        _sparse?.Entries().Select(entry => (entry.Key, entry.Value.Unpack()))
        ?? Enumerable.Range(0, _slotLimit).Select(node => (node, Seat: this[node])).Where(held => held.Seat.IsHeld);

    /// <summary>A scan, and a quick one: every router's first snapshot needs it.</summary>
    public List<int> ChildrenOf(int parent)
    {
        if (_sparse is not null)
        {
            return [.. All().Where(held => held.Seat.Parent == parent).Select(held => held.Node)];
        }

        List<int> children = [];
        var wanted = Packed.Of(Seat.Under(parent, -1)).Parent;
        for (var first = 0; first < _slotLimit; first += CowArray<Packed>.PageSize)
        {
            var page = _dense.PageOf(first);
            for (var offset = 0; offset < page.Length; offset++)
            {
                if (page[offset].Parent == wanted)
                {
                    children.Add(first + offset);
                }
            }
        }

        return children;
    }

    public SeatMap Fork() =>
        new() { _sparse = _sparse?.Fork(), _dense = _dense.Fork(), _slotLimit = _slotLimit, Count = Count };

    private void BecomeDense()
    {
        foreach (var (node, seat) in _sparse!.Entries())
        {
            _dense.Edit(node) = seat;
        }

        _sparse = null;
    }

    /// <param name="Parent">0 for no seat, 1 for a root, a slot plus 2, or the reason for waiting, negated.</param>
    private readonly record struct Packed(int Parent, int Link)
    {
        public static Packed Of(Seat seat) => new(seat.IsAttached ? seat.Parent + 2 : -(int)seat.Reason, seat.Link);

        public Seat Unpack() =>
            Parent > 0 ? Seat.Under(Parent - 2, Link)
            : Parent < 0 ? Seat.Waiting((UnattachedReason)(-Parent))
            : default;
    }
}
