using NetDaemon.Algorithms.Numerics;

namespace NetDaemon.Engine.Trees;

/// <summary>One direction of one link, and the trees that reserve bandwidth on it.</summary>
/// <param name="to">The node that it enters.</param>
internal sealed class Lane(int link, int to)
{
    private readonly List<Room> _holders = [];

    public int Link => link;

    public int To => to;

    /// <summary>Another lane of the same link.</summary>
    public Lane? Next { get; set; }

    /// <summary>In <see cref="Millionths"/>.</summary>
    public Int128 Reserved { get; private set; }

    /// <summary><see cref="Reserved"/> in the capacity's own unit, which is not exact.</summary>
    public double RoughlyReserved { get; private set; }

    /// <summary>The highest priority first.</summary>
    public IReadOnlyList<Room> Holders => _holders;

    public void Add(Room room)
    {
        var index = _holders.Count;
        while (index > 0 && _holders[index - 1].Priority < room.Priority)
        {
            index--;
        }

        _holders.Insert(index, room);
        Count(room.Booked);
    }

    public void Remove(Room room)
    {
        _holders.Remove(room);
        Count(-room.Booked);
    }

    /// <summary>The highest priority that does not fit beside those above it; -1 where all fit.</summary>
    public long HighestWithoutRoom(Int128 capacity)
    {
        var (index, left) = (_holders.Count, capacity - Reserved);
        while (left < 0 && index > 0)
        {
            left += _holders[--index].Booked;
        }

        return index < _holders.Count ? _holders[index].Priority : -1;
    }

    private void Count(Int128 amount)
    {
        Reserved += amount;
        RoughlyReserved = Millionths.ToDouble(Reserved);
    }
}
