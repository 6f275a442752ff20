using System.Collections.Immutable;

namespace NetDaemon.Engine.Trees;

/// <summary>An immutable list of distinct node slots, in the order in which they were added.</summary>
internal sealed class Members
{
    public static readonly Members None = new(ImmutableDictionary<int, long>.Empty, 0);

    private readonly ImmutableDictionary<int, long> _ranks;
    private readonly long _nextRank;
    private int[]? _inOrder;

    private Members(ImmutableDictionary<int, long> ranks, long nextRank) => (_ranks, _nextRank) = (ranks, nextRank);

    public int Count => _ranks.Count;

    /// <summary>Sorted on first use; not to be changed.</summary>
    public int[] InOrder => _inOrder ??= [.. _ranks.OrderBy(member => member.Value).Select(member => member.Key)];

    public bool Contains(int node) => _ranks.ContainsKey(node);

    public Members With(IEnumerable<int> nodes)
    {
        var (ranks, next) = (_ranks.ToBuilder(), _nextRank);
        foreach (var node in nodes)
        {
            ranks.TryAdd(node, next++);
        }

        return ranks.Count == Count ? this : new Members(ranks.ToImmutable(), next);
    }

    public Members Without(IEnumerable<int> nodes) =>
        _ranks.RemoveRange(nodes) is var ranks && ranks.Count == Count ? this : new Members(ranks, _nextRank);

    /// <summary>The nodes of this list that the other lacks, in order.</summary>
    public IEnumerable<int> Except(Members other) => other == this ? [] : InOrder.Where(node => !other.Contains(node));
}
