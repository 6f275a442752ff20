using NetDaemon.Algorithms;
using NetDaemon.Algorithms.Numerics;
using NetDaemon.Engine.Model;

namespace NetDaemon.Engine.Trees;

/// <summary>
/// The bandwidth that a network's trees hold on its links. It is derived from their placements, so like the keepers it
/// is a cache, and is dropped with them. Within a request a lane may be overbooked, until it is relieved.
/// </summary>
/// <param name="wouldPreempt">Whether to wake some trees now would take room from any. It changes nothing.</param>
internal sealed class Reservations(Topology topology, Func<List<Room>, CancellationToken, bool> wouldPreempt)
{
    private readonly HashSet<Room> _rooms = [];
    private readonly HashSet<Room> _waiting = [];
    private readonly HashSet<Lane> _overbooked = [];

    // The lanes that have been released while they may have been too full for some tree.
    private readonly HashSet<(int Link, int To)> _opened = [];
    private Lane?[] _lanes = [];
    private Int128 _largest;

    /// <summary>False between requests.</summary>
    public bool MayPreempt { get; set; }

    /// <summary>How often a lane has been released that may have been too full for some tree.</summary>
    public long Openings { get; private set; }

    public bool IsEmpty => _rooms.Count == 0;

    /// <summary>Null where nothing is reserved.</summary>
    public Lane? Find(int link, int to)
    {
        var lane = FirstOf(link);
        while (lane is not null && lane.To != to)
        {
            lane = lane.Next;
        }

        return lane;
    }

    /// <summary>Takes over a tree as it stands, between requests.</summary>
    public void Resume(Tree tree)
    {
        if (tree.Definition.Bandwidth > 0)
        {
            RoomOf(tree).Rebook(tree.Definition.Bandwidth, onlyWhereFree: false);
        }
    }

    /// <summary>Before any tree reacts: takes in a new priority, and a bandwidth that has shrunk.</summary>
    public void Lower(Tree tree)
    {
        if (tree is not { Room: { } room, Definition: var definition })
        {
            return;
        }

        if (definition.Bandwidth == 0)
        {
            Remove(room);
        }
        else if (definition.Bandwidth < room.Booked || definition.Priority != room.Priority)
        {
            room.Rebook(Int128.Min(definition.Bandwidth, room.Booked), onlyWhereFree: false);
        }
    }

    /// <summary>In the tree's own turn: takes in a bandwidth that is new or has grown.</summary>
    public void Raise(Tree tree)
    {
        if (tree.Definition.Bandwidth > (tree.Room?.Booked ?? 0))
        {
            RoomOf(tree).Rebook(tree.Definition.Bandwidth, onlyWhereFree: true);
        }
    }

    public void RemoveDeleted(TreeSet trees) =>
        _rooms.Where(room => trees.Find(room.Tree.Name) != room.Tree).ToList().ForEach(Remove);

    /// <summary>Notes the capacities that have shrunk, and gives the trees that hold a link that has stopped.</summary>
    public HashSet<Tree> Follow(RequestChanges changes)
    {
        HashSet<Tree> cut = [];
        foreach (var link in changes.Paths.Links)
        {
            for (var lane = FirstOf(link); lane is not null; lane = lane.Next)
            {
                NoteIfOverbooked(lane);
                cut.UnionWith(topology.Carries(topology.Links[link]) ? [] : lane.Holders.Select(room => room.Tree));
            }
        }

        return cut;
    }

    /// <summary>The overbooked lane that takes room from the highest priority, and that priority.</summary>
    public (Lane Lane, long Priority)? MostOverbooked()
    {
        _overbooked.RemoveWhere(lane => lane.Reserved <= CapacityOf(lane));
        return _overbooked.Count == 0 ? null : _overbooked
            .Select(lane => (Lane: lane, Priority: lane.HighestWithoutRoom(CapacityOf(lane))))
            .MinBy(one => (-one.Priority, topology.Links[one.Lane.Link].Order, topology.Nodes[one.Lane.To].Order));
    }

    /// <summary>
    /// Takes a lane from those that do not fit, and gives them. The higher priority stays, then the tree that was there
    /// before this request, then the first by name.
    /// </summary>
    public List<Room> Relieve(Lane lane)
    {
        var (left, losers) = (CapacityOf(lane), new List<Room>());
        var byClaim = lane.Holders.OrderByDescending(room => (room.Priority, room.Had(lane)))
            .ThenBy(room => room.Tree.Name, StringComparer.Ordinal);
        foreach (var room in byClaim)
        {
            if (room.Booked <= left)
            {
                left -= room.Booked;
            }
            else
            {
                losers.Add(room);
            }
        }

        losers.ForEach(room => room.Lose(lane));
        return losers;
    }

    /// <summary>Wakes the trees whose waiting nodes may gain from what has been released, and gives them.</summary>
    public List<Room> Wake()
    {
        List<Room> woken = [];
        foreach (var (link, to) in _waiting.Count == 0 ? [] : _opened)
        {
            foreach (var room in topology.Carries(topology.Links[link]) ? _waiting : [])
            {
                if (!room.IsWoken && room.Tree.Keeper!.MayGainFrom(link, to) && room.PriceOf(link, to) != Room.Full)
                {
                    room.IsWoken = true;
                    woken.Add(room);
                }
            }
        }

        _opened.Clear();
        return woken;
    }

    /// <summary>
    /// Between requests: whether the moves so far, and those of some trees that are not booked yet, leave a waiting
    /// node a way for which it would pre-empt.
    /// </summary>
    public bool WouldForcePreemption(IEnumerable<Room> moved, CancellationToken cancellation)
    {
        if (_waiting.Count == 0 || _waiting.Max(room => room.Priority) <= _rooms.Min(room => room.Priority))
        {
            return false;
        }

        var left = moved.SelectMany(room => room.LanesLeft()).Where(MayBeTooFull).Select(lane => (lane.Link, lane.To));
        var opened = _opened.Concat(left).Where(lane => topology.Carries(topology.Links[lane.Link])).ToList();
        var woken = _waiting
            .Where(room => room.IsWoken || opened.Exists(lane => room.Tree.Keeper!.MayGainFrom(lane.Link, lane.To)))
            .ToList();
        return woken.Count > 0 && wouldPreempt(woken, cancellation);
    }

    public void NoteWaiting(Room room, bool isWaiting) => _ = isWaiting ? _waiting.Add(room) : _waiting.Remove(room);

    public Lane Take(Room room, int link, int to)
    {
        if (Find(link, to) is not { } lane)
        {
            Arrays.Grow(ref _lanes, link + 1, null);
            _lanes[link] = lane = new Lane(link, to) { Next = _lanes[link] };
        }

        lane.Add(room);
        NoteIfOverbooked(lane);
        return lane;
    }

    public void Release(Room room, Lane lane)
    {
        if (MayBeTooFull(lane))
        {
            _opened.Add((lane.Link, lane.To));
            Openings++;
        }

        lane.Remove(room);
        if (lane.Holders.Count == 0)
        {
            _lanes[lane.Link] = Without(_lanes[lane.Link]!);
        }

        Lane? Without(Lane first)
        {
            first.Next = first == lane ? first.Next : Without(first.Next!);
            return first == lane ? first.Next : first;
        }
    }

    private Lane? FirstOf(int link) => link < _lanes.Length ? _lanes[link] : null;

    private Int128 CapacityOf(Lane lane) => Millionths.FromCapacity(topology.Links[lane.Link].Capacity);

    private bool MayBeTooFull(Lane lane) => CapacityOf(lane) - lane.Reserved < _largest;

    private void NoteIfOverbooked(Lane lane)
    {
        if (lane.Reserved > CapacityOf(lane))
        {
            _overbooked.Add(lane);
        }
    }

    private Room RoomOf(Tree tree)
    {
        _largest = Int128.Max(_largest, tree.Definition.Bandwidth);
        _rooms.Add(tree.Room ??= new Room(tree, this, topology));
        return tree.Room;
    }

    private void Remove(Room room)
    {
        room.ReleaseAll();
        _rooms.Remove(room);
        _waiting.Remove(room);
        room.Tree.Room = null;
    }
}
