namespace NetDaemon.Algorithms.Capacitated.Improving.Regions;

/// <summary>
/// A terminal in a <see cref="Group"/>, with the place there of its parent, which comes earlier: -1 for a root.
/// </summary>
internal record struct Member(int Terminal, int Parent, double Cost);

/// <summary>Some of a region's terminals that share one cluster's capacity, and their tree.</summary>
internal sealed class Group
{
    private Member[] _members = new Member[8];

    public int Count { get; private set; }

    public Span<Member> Members => _members.AsSpan(0, Count);

    public long Load { get; private set; }

    /// <summary>Infinite where a link is overloaded.</summary>
    public double Cost { get; set; }

    public int Moves { get; set; }

    /// <summary>Whether it is still a cluster of the tree that the search began with.</summary>
    public bool IsOriginal { get; set; }

    public void Add(Member member, long demand)
    {
        if (Count == _members.Length)
        {
            Array.Resize(ref _members, 2 * Count);
        }

        _members[Count++] = member;
        Load += demand;
    }

    /// <summary>Keeps the first members only.</summary>
    public void Truncate(int count, long load) => (Count, Load) = (count, load);

    public void CopyFrom(Group other)
    {
        if (_members.Length < other.Count)
        {
            _members = new Member[other._members.Length];
        }

        other.Members.CopyTo(_members);
        (Count, Load, Cost, Moves, IsOriginal) = (other.Count, other.Load, other.Cost, other.Moves, other.IsOriginal);
    }
}
