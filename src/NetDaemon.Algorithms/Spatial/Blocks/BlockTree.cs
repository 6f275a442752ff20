namespace NetDaemon.Algorithms.Spatial.Blocks;

/// <summary>
/// A k-d tree on the centres of blocks, balanced as a scapegoat tree, whose boxes hold their blocks whole and so may
/// overlap. A block keeps its leaf's number until it is removed.
/// </summary>
internal sealed class BlockTree(Metric metric)
{
    private const int None = -1;

    private readonly Stack<int> _free = new();
    private Box[] _boxes = [];
    private Block?[] _blocks = [];
    private int _used;
    private int _root = None;

    public int Count => _root == None ? 0 : _boxes[_root].Count;

    public double MostSpare => _root == None ? double.NegativeInfinity : _boxes[_root].Summary.Maxima.Spare;

    /// <summary>Makes a leaf, which is no part of the tree until it is inserted.</summary>
    public int NewLeaf(Block block, in SiteSummary summary)
    {
        var leaf = NewBox();
        (_boxes[leaf], _blocks[leaf]) = (new Box { Summary = summary, Before = None, Count = 1 }, block);
        return leaf;
    }

    public void Insert(List<int> leaves)
    {
        if (leaves.Count > Count + 16)
        {
            Collect(_root, leaves);
            _root = Build(leaves, None);
        }
        else
        {
            leaves.ForEach(Insert);
        }
    }

    public void Update(int leaf, in SiteSummary summary)
    {
        _boxes[leaf].Summary = summary;
        for (var box = _boxes[leaf].Parent; box != None && Refit(box);)
        {
            box = _boxes[box].Parent;
        }
    }

    public bool HasBounds(int leaf, in Bounds bounds) => _boxes[leaf].Summary.Bounds == bounds;

    public void Remove(int leaf)
    {
        var parent = _boxes[leaf].Parent;
        Release(leaf);
        if (parent == None)
        {
            _root = None;
            return;
        }

        var above = _boxes[parent].Parent;
        Replace(above, parent, _boxes[parent].Before == leaf ? _boxes[parent].After : _boxes[parent].Before);
        Release(parent);
        for (var mayShrink = true; above != None; above = _boxes[above].Parent)
        {
            _boxes[above].Count--;
            mayShrink = mayShrink && Refit(above);
        }
    }

    /// <param name="scannedInVain">Gets the blocks that did not improve the probe's score.</param>
    public void Search(Probe probe, in Sightline sightline, Action<Block> scannedInVain)
    {
        if (_root != None)
        {
            var score = _boxes[_root].Summary.BestScoreFor(probe, metric, sightline);
            Search(_root, score, probe, sightline, scannedInVain);
        }
    }

    private void Search(int box, double score, Probe probe, in Sightline sightline, Action<Block> scannedInVain)
    {
        for (var boxes = _boxes; probe.WouldPrefer(score, boxes[box].Summary.LeastRank);)
        {
            var (near, far) = (boxes[box].Before, boxes[box].After);
            if (near == None)
            {
                var before = probe.Score;
                _blocks[box]!.Scan(probe, metric);
                if (probe.Score == before)
                {
                    scannedInVain(_blocks[box]!);
                }

                return;
            }

            var nearScore = boxes[near].Summary.BestScoreFor(probe, metric, sightline);
            var farScore = boxes[far].Summary.BestScoreFor(probe, metric, sightline);
            if (farScore < nearScore
                || (farScore == nearScore && boxes[far].Summary.LeastRank < boxes[near].Summary.LeastRank))
            {
                (near, far, nearScore, farScore) = (far, near, farScore, nearScore);
            }

            if (nearScore <= probe.Score)
            {
                Search(near, nearScore, probe, sightline, scannedInVain);
            }

            (box, score) = (far, farScore);
        }
    }

    private void Insert(int leaf)
    {
        if (_root == None)
        {
            (_root, _boxes[leaf].Parent) = (leaf, None);
            return;
        }

        var (fork, summary, centre) = (NewBox(), _boxes[leaf].Summary, CentreOf(leaf));
        var (beside, lopsided) = (_root, None);
        while (_boxes[beside].Before != None)
        {
            ref var box = ref _boxes[beside];
            var goesBefore = centre[box.Axis] == box.Split
                ? _boxes[box.Before].Count < _boxes[box.After].Count
                : centre[box.Axis] < box.Split;
            var half = goesBefore ? box.Before : box.After;
            (box.Summary, box.Count) = (box.Summary.With(summary), box.Count + 1);
            lopsided = lopsided == None && box.Count > 16 && _boxes[half].Count > 0.8 * box.Count ? beside : lopsided;
            beside = half;
        }

        var other = CentreOf(beside);
        var axis = Bounds.Empty.With(centre).With(other).WidestAxis;
        var (before, after) = centre[axis] < other[axis] ? (leaf, beside) : (beside, leaf);
        Replace(_boxes[beside].Parent, beside, fork);
        Join(fork, before, after, axis, (centre[axis] + other[axis]) / 2);
        if (lopsided != None)
        {
            var (above, leaves) = (_boxes[lopsided].Parent, new List<int>(_boxes[lopsided].Count));
            Collect(lopsided, leaves);
            Replace(above, lopsided, Build(leaves, above));
        }
    }

    /// <summary>Lists the leaves under a box, and releases the other boxes.</summary>
    private void Collect(int box, List<int> leaves)
    {
        if (box != None && _boxes[box].Before != None)
        {
            Collect(_boxes[box].Before, leaves);
            Collect(_boxes[box].After, leaves);
            Release(box);
        }
        else if (box != None)
        {
            leaves.Add(box);
        }
    }

    private int Build(List<int> leaves, int parent)
    {
        var top = Build([.. leaves.Select(leaf => new Site(leaf, leaf, CentreOf(leaf)))]);
        _boxes[top].Parent = parent;
        return top;
    }

    private int Build(Span<Site> centres)
    {
        if (centres.Length == 1)
        {
            return centres[0].Node;
        }

        var (fork, axis, middle) = (NewBox(), Site.BoundsOf(centres).WidestAxis, centres.Length / 2);
        Site.Halve(centres, axis);
        var split = centres[middle].Point[axis];
        Join(fork, Build(centres[..middle]), Build(centres[middle..]), axis, split);
        return fork;
    }

    private void Join(int fork, int before, int after, int axis, double split)
    {
        ref var box = ref _boxes[fork];
        (box.Before, box.After, box.Axis, box.Split) = (before, after, axis, split);
        box.Count = _boxes[before].Count + _boxes[after].Count;
        _boxes[before].Parent = _boxes[after].Parent = fork;
        Refit(fork);
    }

    private void Replace(int parent, int child, int by)
    {
        _boxes[by].Parent = parent;
        if (parent == None)
        {
            _root = by;
        }
        else
        {
            (_boxes[parent].Before == child ? ref _boxes[parent].Before : ref _boxes[parent].After) = by;
        }
    }

    /// <summary>False where the box stays as it was.</summary>
    private bool Refit(int fork)
    {
        ref var box = ref _boxes[fork];
        var summary = _boxes[box.Before].Summary.With(_boxes[box.After].Summary);
        var differs = summary != box.Summary;
        box.Summary = summary;
        return differs;
    }

    private Point CentreOf(int box)
    {
        var (low, high) = _boxes[box].Summary.Bounds;
        return new Point((low.X + high.X) / 2, (low.Y + high.Y) / 2, (low.Z + high.Z) / 2);
    }

    private int NewBox()
    {
        if (_free.TryPop(out var box))
        {
            return box;
        }

        Arrays.Grow(ref _boxes, _used + 1);
        Arrays.Grow(ref _blocks, _used + 1);
        return _used++;
    }

    private void Release(int box)
    {
        _blocks[box] = null;
        _free.Push(box);
    }

    /// <summary>In a leaf, <see cref="Before"/> is none.</summary>
    private struct Box
    {
        public SiteSummary Summary;
        public int Before, After, Parent, Count, Axis;
        public double Split;
    }
}
