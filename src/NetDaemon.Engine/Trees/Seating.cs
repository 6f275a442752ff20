using NetDaemon.Engine.Collections;

namespace NetDaemon.Engine.Trees;

/// <summary>
/// Where each node stands in one tree, as subscribers know it. Sparse, since most multicast trees are small.
/// </summary>
internal sealed class Seating
{
    private CowMap<int, Seat> _seats = new();

    public int Attached { get; private set; }

    public int Waiting => _seats.Count - Attached;

    /// <summary>The nodes that this request has seated, each with the seat that it had before.</summary>
    public Dictionary<int, Seat> Changed { get; } = [];

    /// <summary>A node that waited before this request and still does keeps its old reason.</summary>
    public Seat this[int node]
    {
        get => _seats.GetOrDefault(node);
        set
        {
            var held = this[node];
            if (held == value)
            {
                return;
            }

            var before = Changed.TryAdd(node, held) ? held : Changed[node];
            Attached += (value.IsAttached ? 1 : 0) - (held.IsAttached ? 1 : 0);
            if (value.IsHeld)
            {
                _seats.Set(node, value.IsWaiting && before.IsWaiting ? before : value);
            }
            else
            {
                _seats.Remove(node);
            }
        }
    }

    /// <summary>The attached and the waiting nodes, in no particular order.</summary>
    public IEnumerable<(int Node, Seat Seat)> All() => _seats.Entries();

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
}
