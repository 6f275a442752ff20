using NetDaemon.Algorithms.Connectivity;

namespace NetDaemon.Benchmarks.Queries;

/// <summary>The paper's two ways up a connected forest, as rivals of <see cref="UnionForest.Capacity"/>.</summary>
internal sealed class PaperClimbs
{
    private readonly (int Parent, int Level, double Capacity)[] _levels;
    private readonly (int Parent, int Jump, int First, int Last, double Capacity)[] _jumps;

    public PaperClimbs(UnionForest forest, int nodes)
    {
        (_levels, _jumps) = (new (int, int, double)[nodes], new (int, int, int, int, double)[nodes]);
        var children = Enumerable.Range(0, nodes).ToLookup(node => forest.Above(node).Parent);
        var (root, numbered) = (children[-1].Single(), 0);
        Number(root, 0);
        var stride = (int)Math.Ceiling(Math.Sqrt(_levels.Max(node => node.Level)));
        for (var node = 0; node < nodes; node++)
        {
            _jumps[node].Jump = Enumerable.Range(0, stride)
                .Aggregate(node, (at, _) => at == root ? root : _jumps[at].Parent);
        }

        // The forest is O(log n) high.
        void Number(int node, int level)
        {
            var ((parent, capacity), first) = (forest.Above(node), numbered++);
            foreach (var child in children[node])
            {
                Number(child, level + 1);
            }

            (_levels[node], _jumps[node]) = ((parent, level, capacity), (parent, 0, first, numbered - 1, capacity));
        }
    }

    public double LevelByLevel(int a, int b)
    {
        var least = double.PositiveInfinity;
        while (a != b)
        {
            (a, b) = _levels[a].Level > _levels[b].Level ? (a, b) : (b, a);
            (least, a) = (Math.Min(least, _levels[a].Capacity), _levels[a].Parent);
        }

        return least;
    }

    public double ByJumps(int a, int b) =>
        Math.Min(LastBelowMeeting(a, _jumps[b].First), LastBelowMeeting(b, _jumps[a].First));

    private double LastBelowMeeting(int node, int other)
    {
        if (Covers(node, other))
        {
            return double.PositiveInfinity;
        }

        while (!Covers(_jumps[node].Jump, other))
        {
            node = _jumps[node].Jump;
        }

        while (!Covers(_jumps[node].Parent, other))
        {
            node = _jumps[node].Parent;
        }

        return _jumps[node].Capacity;
    }

    private bool Covers(int node, int number) => _jumps[node].First <= number && number <= _jumps[node].Last;
}
