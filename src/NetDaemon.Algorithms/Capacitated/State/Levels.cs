namespace NetDaemon.Algorithms.Capacitated.State;

/// <summary>
/// The members that can take a child, by their hops. A tall subtree fits only near a root, and the few such places are
/// quicker to list than to find among all members.
/// </summary>
internal sealed class Levels
{
    private readonly List<List<int>> _levels = [];

    // No member has 0 hops, so that stands for a node that is not listed.
    private (int Hops, int Place)[] _homes = [];

    public void Grow(int nodeLimit) => Arrays.Grow(ref _homes, nodeLimit);

    /// <param name="hops">0 takes the node off the lists.</param>
    public void Set(int node, int hops)
    {
        if (_homes[node] is ( > 0 and var old, var place))
        {
            var level = _levels[old - 1];
            (level[place], _homes[level[^1]].Place) = (level[^1], place);
            level.RemoveAt(level.Count - 1);
        }

        while (_levels.Count < hops)
        {
            _levels.Add([]);
        }

        _homes[node] = (hops, hops > 0 ? _levels[hops - 1].Count : 0);
        if (hops > 0)
        {
            _levels[hops - 1].Add(node);
        }
    }

    /// <summary>Those with at most some hops, in no order; null where a search is likely to be quicker.</summary>
    public IEnumerable<int>? FewWithin(int hops)
    {
        var (count, most) = (0, 2 * Math.Sqrt(_homes.Length));
        for (var index = 0; index < Math.Min(hops, _levels.Count) && count <= most; index++)
        {
            count += _levels[index].Count;
        }

        return count <= most ? _levels.Take(hops).SelectMany(level => level) : null;
    }
}
