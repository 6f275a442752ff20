namespace NetDaemon.Algorithms.Steiner.Moves;

/// <summary>Takes key paths out of a tree, and lists the fragments that this cuts off.</summary>
internal sealed class Ruin(WorkingTree tree)
{
    private const int LargeFragment = 8;

    private readonly List<int> _tops = [];
    private readonly List<int> _stumps = [];
    private readonly List<(int Size, int Top)> _bySize = [];
    private readonly List<int> _counted = [];

    public void Begin()
    {
        _tops.Clear();
        _stumps.Clear();
    }

    /// <summary>Removes the key path that a node's uplink lies on.</summary>
    public void CutAbove(int node)
    {
        if (tree.ParentOf(node) is >= 0 and var parent)
        {
            Cut(node);
            _stumps.Add(tree.Prune(parent));
        }
    }

    /// <summary>Removes every key path at a node.</summary>
    public void Isolate(int node)
    {
        CutAbove(node);
        while (tree.FirstChildOf(node) is >= 0 and var child)
        {
            Cut(child);
        }
    }

    /// <summary>Isolates one more of the key nodes around the gap.</summary>
    public void Widen(Random random)
    {
        Trim();
        if (_tops.Count > 0 && random.Next(_tops.Count + _stumps.Count) is var index)
        {
            Isolate(index < _tops.Count ? _tops[index] : _stumps[index - _tops.Count]);
        }
    }

    /// <summary>The tops of the fragments, the small ones first: those show soonest that a move will not pay.</summary>
    public List<int> Fragments()
    {
        Trim();
        if (_tops.Count > 1)
        {
            _bySize.Clear();
            foreach (var top in _tops)
            {
                var (size, index) = (SizeOf(top), _bySize.Count);
                while (index > 0 && _bySize[index - 1].Size > size)
                {
                    index--;
                }

                _bySize.Insert(index, (size, top));
            }

            for (var index = 0; index < _tops.Count; index++)
            {
                _tops[index] = _bySize[index].Top;
            }
        }

        return _tops;
    }

    private void Cut(int node)
    {
        tree.Place(node, WorkingTree.Top);
        _tops.Add(node);
    }

    /// <summary>Shortens each fragment until its top is a key node.</summary>
    private void Trim()
    {
        var kept = 0;
        for (var index = 0; index < _tops.Count; index++)
        {
            var top = _tops[index];
            while (top >= 0 && !tree.IsKey(top))
            {
                var child = tree.FirstChildOf(top);
                tree.Place(top, WorkingTree.Outside);
                top = child;
            }

            if (top >= 0)
            {
                if (top != _tops[index])
                {
                    tree.Place(top, WorkingTree.Top);
                }

                _tops[kept++] = top;
            }
        }

        _tops.RemoveRange(kept, _tops.Count - kept);
    }

    private int SizeOf(int top)
    {
        _counted.Clear();
        _counted.Add(top);
        for (var index = 0; index < _counted.Count && _counted.Count < LargeFragment; index++)
        {
            for (var child = tree.FirstChildOf(_counted[index]); child >= 0; child = tree.NextSiblingOf(child))
            {
                _counted.Add(child);
            }
        }

        return Math.Min(_counted.Count, LargeFragment);
    }
}
