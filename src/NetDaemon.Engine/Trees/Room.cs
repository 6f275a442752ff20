using NetDaemon.Algorithms.Numerics;
using NetDaemon.Engine.Model;

namespace NetDaemon.Engine.Trees;

/// <summary>
/// What one tree with a bandwidth holds of the links, and where it could have more. Its reservations follow its
/// placements, so a keeper only asks for prices and places nodes.
/// </summary>
internal sealed class Room(Tree tree, Reservations reservations, Topology topology)
{
    /// <summary>The price of a link that has room, or that the tree holds.</summary>
    public const long Free = 0;

    /// <summary>The price of a link that has no room, whatever is pre-empted.</summary>
    public const long Full = long.MaxValue;

    // By the node that each lane enters.
    private readonly Dictionary<int, Lane> _held = [];
    private double _bandwidth;

    public Tree Tree => tree;

    /// <summary>On each lane, in <see cref="Millionths"/>.</summary>
    public Int128 Booked { get; private set; }

    public uint Priority { get; private set; }

    /// <summary>
    /// The nodes that have lost the room on the link from their parents since the keeper last reacted, oldest first.
    /// </summary>
    public List<int> Lost { get; } = [];

    /// <summary>Whether room that a waiting node may need has appeared since the keeper last reacted.</summary>
    public bool IsWoken { get; set; }

    /// <inheritdoc cref="Reservations.Openings"/>
    public long Openings => reservations.Openings;

    /// <summary>Whether the tree has had to give a lane up in this revision.</summary>
    public bool WasPreempted { get; set; }

    /// <summary>How often <see cref="MayKeepMoves"/> has said no.</summary>
    public long Refusals { get; private set; }

    /// <inheritdoc cref="Reservations.MayPreempt"/>
    public bool MayPreempt => reservations.MayPreempt;

    /// <summary>
    /// What it takes to enter a node by a link: <see cref="Free"/>, <see cref="Full"/>, or one more than the highest
    /// priority that must give way. Between requests nothing gives way.
    /// </summary>
    public long PriceOf(int link, int to)
    {
        var lane = reservations.Find(link, to);
        return PriceOfMore(link, lane, 1) is var price && price != Free && Holds(lane) ? Free : price;
    }

    /// <summary>The same for the tree and its partner together: the price of room for so many of the two.</summary>
    public long PriceForPair(int link, int to, int copies, Room partner)
    {
        var lane = reservations.Find(link, to);
        var more = copies - (Holds(lane) ? 1 : 0) - (partner.Holds(lane) ? 1 : 0);
        return more > 0 ? PriceOfMore(link, lane, more) : Free;
    }

    public bool IsFree(int link, int to) => PriceOf(link, to) == Free;

    /// <summary>The trees that hold a direction of a link, this one too.</summary>
    public IEnumerable<Tree> HoldersOf(int link, int to) =>
        reservations.Find(link, to)?.Holders.Select(room => room.Tree) ?? [];

    /// <summary>
    /// Whether the moves that the tree and its partner have just made between requests may stand. A waiting node is
    /// served as soon as it has a way, and no such revision pre-empts. So they must not open a way that needs that.
    /// </summary>
    public bool MayKeepMoves(CancellationToken cancellation)
    {
        var isRefused = reservations.WouldForcePreemption(
            tree.Keeper!.Partner?.Room is { } partner ? [this, partner] : [this], cancellation);
        Refusals += isRefused ? 1 : 0;
        return !isRefused;
    }

    /// <summary>The lanes that the next booking will release.</summary>
    public IEnumerable<Lane> LanesLeft() => tree.Placements.Changed.Keys.Select(_held.GetValueOrDefault).OfType<Lane>()
        .Where(lane => tree.Placements[lane.To] is not { HasParent: true } now || now.Link != lane.Link);

    /// <summary>Brings the reservations in line with the placements. That may overbook links for a while.</summary>
    public void Book()
    {
        foreach (var node in tree.Placements.Changed.Keys)
        {
            Book(node);
        }

        reservations.NoteWaiting(this, tree.Placements.Waiting > 0);
    }

    /// <summary>Comes after the keeper has reacted.</summary>
    public void Settle()
    {
        Lost.ForEach(Book);
        Book();
        Lost.Clear();
        IsWoken = false;
    }

    /// <summary>Books the whole tree afresh, with its priority as it is defined now.</summary>
    /// <param name="onlyWhereFree">Whether the links that lack free room are lost, and not overbooked.</param>
    public void Rebook(Int128 bandwidth, bool onlyWhereFree)
    {
        ReleaseAll();
        (Booked, Priority) = (bandwidth, tree.Definition.Priority);
        _bandwidth = Millionths.ToDouble(Booked);
        foreach (var (node, placement) in tree.Placements.All().Where(held => held.Placement.HasParent))
        {
            if (onlyWhereFree && !IsFree(placement.Link, node))
            {
                Lost.Add(node);
            }
            else
            {
                Book(node);
            }
        }

        SortLost();
        reservations.NoteWaiting(this, tree.Placements.Waiting > 0);
    }

    public void Lose(Lane lane)
    {
        Release(lane);
        Lost.Add(lane.To);
        WasPreempted = true;
        SortLost();
    }

    public void ReleaseAll() => _held.Values.ToList().ForEach(Release);

    /// <summary>Whether the tree had a lane before this request.</summary>
    public bool Had(Lane lane) => tree.Placements.Before(lane.To) is { HasParent: true } old && old.Link == lane.Link;

    private long PriceOfMore(int link, Lane? lane, int copies)
    {
        const double Rounding = 1e-5;
        var capacity = topology.Links[link].Capacity;
        if ((capacity * (1 - 1e-12)) - (lane?.RoughlyReserved ?? 0) - (copies * _bandwidth) > Rounding)
        {
            return Free;
        }

        var left = Millionths.FromCapacity(capacity) - (copies * Booked);
        var highest = lane?.HighestWithoutRoom(left) ?? -1;
        return left < 0 ? Full
            : highest < 0 ? Free
            : highest < Priority && MayPreempt ? highest + 1
            : Full;
    }

    private bool Holds(Lane? lane) => lane is not null && _held.GetValueOrDefault(lane.To) == lane;

    private void Book(int node)
    {
        var held = _held.GetValueOrDefault(node);
        var link = tree.Placements[node] is { HasParent: true } placement ? placement.Link : -1;
        if ((held?.Link ?? -1) == link)
        {
            return;
        }

        if (held is not null)
        {
            Release(held);
        }

        if (link >= 0)
        {
            _held[node] = reservations.Take(this, link, node);
        }
    }

    private void Release(Lane lane)
    {
        _held.Remove(lane.To);
        reservations.Release(this, lane);
    }

    private void SortLost() =>
        Lost.Sort((one, other) => topology.Nodes[one].Order.CompareTo(topology.Nodes[other].Order));
}
