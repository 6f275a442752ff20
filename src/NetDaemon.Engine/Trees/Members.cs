using System.Collections.Immutable;

namespace NetDaemon.Engine.Trees;

/// <summary>An immutable list of distinct node slots, in the order in which they were added.</summary>
internal sealed class Members
{
    public static readonly Members None = new(ImmutableDictionary<int, long>.Empty, 0, new Edit(-1, null));

    private const int EditsAlwaysKept = 16;

    private readonly ImmutableDictionary<int, long> _ranks;
    private readonly long _nextRank;

    // The recent additions and removals, so that two versions of a long list compare in the time of their difference.
    private readonly Edit _lastEdit;
    private int[]? _inOrder;

    private Members(ImmutableDictionary<int, long> ranks, long nextRank, Edit lastEdit)
    {
        (_ranks, _nextRank) = (ranks, nextRank);
        _lastEdit = lastEdit.Number > ranks.Count + EditsAlwaysKept ? new Edit(-1, null) : lastEdit;
    }

    public int Count => _ranks.Count;

    /// <summary>Sorted on first use; not to be changed.</summary>
    public int[] InOrder => _inOrder ??= [.. _ranks.OrderBy(member => member.Value).Select(member => member.Key)];

    public bool Contains(int node) => _ranks.ContainsKey(node);

    public Members With(IEnumerable<int> nodes)
    {
        var (ranks, next, edit) = (_ranks.ToBuilder(), _nextRank, _lastEdit);
        foreach (var node in nodes)
        {
            edit = ranks.TryAdd(node, next++) ? new Edit(node, edit) : edit;
        }

        return edit == _lastEdit ? this : new Members(ranks.ToImmutable(), next, edit);
    }

    public Members Without(IEnumerable<int> nodes)
    {
        var (ranks, edit) = (_ranks.ToBuilder(), _lastEdit);
        foreach (var node in nodes)
        {
            edit = ranks.Remove(node) ? new Edit(node, edit) : edit;
        }

        return edit == _lastEdit ? this : new Members(ranks.ToImmutable(), _nextRank, edit);
    }

    /// <summary>The nodes of this list that the other lacks, in order.</summary>
    public IEnumerable<int> Except(Members other)
    {
        if (other == this)
        {
            return [];
        }

        return EditedBetween(_lastEdit, other._lastEdit) is { } edited
            ? edited.Where(node => Contains(node) && !other.Contains(node)).OrderBy(node => _ranks[node])
            : InOrder.Where(node => !other.Contains(node));
    }

    /// <summary>Null where the two versions remember no common ancestor.</summary>
    private static HashSet<int>? EditedBetween(Edit one, Edit other)
    {
        HashSet<int> edited = [];
        while (one != other)
        {
            (one, other) = one.Number >= other.Number ? (one, other) : (other, one);
            if (one.Earlier is null)
            {
                return null;
            }

            edited.Add(one.Node);
            one = one.Earlier;
        }

        return edited;
    }

    private sealed class Edit(int node, Edit? earlier)
    {
        public int Node => node;

        public Edit? Earlier => earlier;

        public int Number { get; } = earlier is null ? 0 : earlier.Number + 1;
    }
}
