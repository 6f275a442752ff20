namespace NetDaemon.Algorithms.Redundant;

/// <summary>How far a pair is from the best that its problem allows. Serving counts before sharing.</summary>
/// <param name="Missing">The paths that receivers lack, although no bridge is too full for them.</param>
/// <param name="Excess">Over all receivers, the nodes and edges that their two paths share and need not.</param>
/// <param name="Receivers">Those that have either flaw.</param>
internal sealed record Flaws(int Missing, long Excess, List<int> Receivers)
{
    public bool AreNone => Receivers.Count == 0;

    public static Flaws Of(TreePair pair)
    {
        var (shared, dominators) = (SharedOnPaths(pair), pair.Problem.Dominators);
        var (missing, excess, flawed) = (0, 0L, new List<int>());
        foreach (var receiver in pair.Problem.Receivers)
        {
            var feeds = (pair.Holds(0, receiver) ? 1 : 0) + (pair.Holds(1, receiver) ? 1 : 0);
            var lacking = dominators.FeedsOf(receiver) - feeds;
            var needless = feeds == 2 ? shared[receiver] - dominators.UnavoidableTo(receiver) : 0;
            if (lacking + needless > 0)
            {
                (missing, excess) = (missing + lacking, excess + needless);
                flawed.Add(receiver);
            }
        }

        return new Flaws(missing, excess, flawed);
    }

    public bool AreFewerThan(Flaws other) => (Missing, Excess).CompareTo((other.Missing, other.Excess)) < 0;

    /// <summary>
    /// For each node of both trees, what its paths share, counted as in <see cref="Dominators.UnavoidableTo"/>. A walk
    /// down one tree adds each node on its way to that node's span of the other tree, in a Fenwick tree.
    /// </summary>
    private static int[] SharedOnPaths(TreePair pair)
    {
        var (second, count) = (pair.Nodes(1), pair.Problem.Graph.NodeCount);
        var (start, size, shared, sums) = (new int[count], new int[count], new int[count], new int[second.Count + 1]);
        for (var index = second.Count - 1; index > 0; index--)
        {
            start[second[index]] = index;
            size[pair.ParentOf(1, second[index])] += ++size[second[index]];
        }

        var way = new Stack<int>();
        foreach (var node in pair.Nodes(0).Skip(1))
        {
            while (way.TryPeek(out var last) && last != pair.ParentOf(0, node))
            {
                Count(way.Pop(), -1);
            }

            way.Push(node);
            Count(node, 1);
            for (var at = start[node]; at > 0; at -= at & -at)
            {
                shared[node] += sums[at];
            }
        }

        return shared;

        void Count(int node, int sign)
        {
            if (pair.Holds(1, node))
            {
                var amount = pair.EdgeTo(0, node) == pair.EdgeTo(1, node) ? 2 * sign : sign;
                AddFrom(start[node], amount);
                AddFrom(start[node] + size[node], -amount);
            }
        }

        void AddFrom(int first, int amount)
        {
            for (var at = first; at < sums.Length; at += at & -at)
            {
                sums[at] += amount;
            }
        }
    }
}
