using NetDaemon.Engine.Collections;

namespace NetDaemon.Engine.Trees;

/// <summary>Where each node stands in one tree, as subscribers know it.</summary>
internal sealed class Seating
{
    private SeatMap _seats = new();

    public int Attached { get; private set; }

    public int Waiting => _seats.Count - Attached;

    /// <summary>The nodes that this request has seated, each with the seat that it had before.</summary>
    public Dictionary<int, Seat> Changed { get; } = [];

    /// <summary>A node that waited before this request and still does keeps its old reason.</summary>
    public Seat this[int node]
    {
        get => _seats[node];
        set
        {
            var held = _seats[node];
            if (held != value)
            {
                var before = Changed.TryAdd(node, held) ? held : Changed[node];
                Replace(node, held, value.IsWaiting && before.IsWaiting ? before : value);
            }
        }
    }

    /// <summary>The nodes whose seat is not the one that they had before this request.</summary>
    public int[] Moved()
    {
        var (moved, count) = (new int[Changed.Count], 0);
        foreach (var (node, before) in Changed)
        {
            moved[count] = node;
            count += _seats[node] == before ? 0 : 1;
        }

        Array.Resize(ref moved, count);
        return moved;
    }

    /// <summary>Seats a node for good, outside any request.</summary>
    public void Install(int node, Seat seat) => Replace(node, _seats[node], seat);

    /// <summary>In no particular order.</summary>
    public List<int> ChildrenOf(int node) => _seats.ChildrenOf(node);

    /// <summary>The attached and the waiting nodes, in no particular order.</summary>
    public IEnumerable<(int Node, Seat Seat)> All() => _seats.All();

    public void Commit() => Changed.Reset();

    public void Rollback()
    {
        foreach (var (node, before) in Changed)
        {
            this[node] = before;
        }

        Commit();
    }

    public Seating Fork() => new() { _seats = _seats.Fork(), Attached = Attached };

    private void Replace(int node, Seat held, Seat seat)
    {
        Attached += (seat.IsAttached ? 1 : 0) - (held.IsAttached ? 1 : 0);
        _seats.Replace(node, held, seat);
    }
}
