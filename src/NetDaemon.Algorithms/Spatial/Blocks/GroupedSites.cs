namespace NetDaemon.Algorithms.Spatial.Blocks;

/// <summary>
/// An index of sites in groups whose members share their figures. A small group that lies close together is one
/// <see cref="Block"/>, so a change of its figures is one write, and most searches meet only the few blocks that have
/// spare capacity. A group that outgrows a block, or lies in the way of too many searches, is scattered: its sites go
/// one by one into a <see cref="SiteIndex"/>. Searches are exact either way.
/// </summary>
internal sealed class GroupedSites : ISites
{
    private const int MostVainScans = 256;

    private readonly Metric _metric;
    private readonly SiteIndex _scattered;
    private readonly BlockTree _withSpare;
    private readonly List<Block> _changed = [];
    private readonly List<Block> _inTheWay = [];
    private readonly List<int> _newLeaves = [];
    private readonly Action<Block> _noteVainScan;

    // By a site's node, and by a group's number, which is a node's too.
    private (Block? Block, int Place)[] _homes = [];
    private Block?[] _blocks = [];
    private int _sitesInBlocks;

    // Made for the first search that wants full blocks too.
    private BlockTree? _all;

    public GroupedSites(Metric metric, int scanLimit)
    {
        (_metric, _scattered, _withSpare) = (metric, new SiteIndex(metric, scanLimit), new BlockTree(metric));
        _noteVainScan = block =>
        {
            if (++block.VainScans == MostVainScans)
            {
                _inTheWay.Add(block);
            }
        };
    }

    /// <inheritdoc cref="SiteIndex.Anchor"/>
    public Point Anchor
    {
        get => _scattered.Anchor;
        set => _scattered.Anchor = value;
    }

    public int Count => _sitesInBlocks + _scattered.Count;

    /// <summary>No site has more.</summary>
    public double MostSpare
    {
        get
        {
            Follow();
            return Math.Max(_scattered.MostSpare, Math.Max(_withSpare.MostSpare, _sitesInBlocks > 0 ? 0 : -1));
        }
    }

    public void Grow(int nodeLimit)
    {
        Arrays.Grow(ref _homes, nodeLimit);
        Arrays.Grow(ref _blocks, nodeLimit);
    }

    /// <summary>Starts a group as a block. Without this, its sites are scattered.</summary>
    public void Gather(int group, int sites, (double Spare, double GateCost) figures)
    {
        if (sites <= Block.MostSites)
        {
            _blocks[group] ??= new Block(group, sites);
        }

        TrySetFigures(group, figures);
    }

    /// <summary>False for a scattered group, whose sites must be set one by one.</summary>
    public bool TrySetFigures(int group, (double Spare, double GateCost) figures)
    {
        if (_blocks[group] is not { } block)
        {
            return false;
        }

        block.Figures = figures;
        NoteChange(block);
        return true;
    }

    /// <summary>Shows a site to searches again. False where it is not held in this group, and must be added.</summary>
    public bool TrySet(int node, int group, (double Spare, double GateCost) figures)
    {
        var (block, place) = _homes[node];
        if (block?.Group == group)
        {
            block.SetOpen(place, true);
            NoteChange(block);
            return true;
        }

        if (block is null && _blocks[group] is null && _scattered.Contains(node))
        {
            _scattered.SetFigures(node, figures.Spare, figures.GateCost);
            return true;
        }

        return false;
    }

    /// <summary>Adds a site, or moves it to another group.</summary>
    public void Add(in Site site, int group, (double Spare, double GateCost) figures)
    {
        Remove(site.Node);
        if (_blocks[group] is { Count: Block.MostSites } full)
        {
            Scatter(full);
        }

        if (_blocks[group] is { } block)
        {
            _homes[site.Node] = (block, block.Add(site));
            _sitesInBlocks++;
            NoteChange(block);
        }
        else
        {
            _scattered.Add(site, figures.Spare, figures.GateCost);
        }
    }

    /// <summary>Hides a site from searches until it is set again.</summary>
    public void Hide(int node)
    {
        if (_homes[node] is ({ } block, var place))
        {
            block.SetOpen(place, false);
            NoteChange(block);
        }
        else
        {
            _scattered.SetFigures(node, double.NegativeInfinity, 0);
        }
    }

    public void Remove(int node)
    {
        if (_homes[node] is ({ } block, var place))
        {
            block.RemoveAt(place);
            if (place < block.Count)
            {
                _homes[block[place].Node].Place = place;
            }

            (_homes[node], _sitesInBlocks) = (default, _sitesInBlocks - 1);
            _blocks[block.Group] = block.Count > 0 ? block : null;
            NoteChange(block);
        }
        else if (_scattered.Contains(node))
        {
            _scattered.Remove(node);
        }
    }

    /// <summary>Does now what the next search would have to.</summary>
    public void Prepare()
    {
        Follow();
        _scattered.Prepare();
    }

    public void Search(Probe probe)
    {
        SearchBlocks(probe);
        _scattered.Search(probe);
    }

    /// <inheritdoc cref="SiteIndex.SearchAround"/>
    public void SearchAround(int node, Probe probe)
    {
        SearchBlocks(probe);
        if (_scattered.Count > 0)
        {
            _scattered.SearchAround(node, probe);
        }
    }

    private void SearchBlocks(Probe probe)
    {
        if (probe.Spare <= 0 && _all is null && _sitesInBlocks > 0)
        {
            _all = new BlockTree(_metric);
            Array.ForEach([.. _blocks.OfType<Block>()], NoteChange);
        }

        Follow();
        (probe.Spare > 0 ? _withSpare : _all)?.Search(probe, Sightline.For(probe, Anchor, _metric), _noteVainScan);
    }

    private void NoteChange(Block block)
    {
        if (!block.IsChanged)
        {
            block.IsChanged = true;
            _changed.Add(block);
        }
    }

    private void Scatter(Block block)
    {
        while (block.Count > 0)
        {
            var (site, isOpen) = (block[block.Count - 1], block.IsOpen(block.Count - 1));
            Remove(site.Node);
            _scattered.Add(site, isOpen ? block.Figures.Spare : double.NegativeInfinity, block.Figures.GateCost);
        }
    }

    /// <summary>Brings the trees up to date. That waits for a search, as a repair changes a block often.</summary>
    private void Follow()
    {
        if (_changed.Count + _inTheWay.Count == 0)
        {
            return;
        }

        _inTheWay.ForEach(Scatter);
        _inTheWay.Clear();
        foreach (var block in _changed)
        {
            (block.IsChanged, block.VainScans) = (false, 0);
            Follow(_withSpare, block, ref block.Leaves.WithSpare, block.Figures.Spare > 0);
        }

        InsertNewLeaves(_withSpare);
        if (_all is not null)
        {
            _changed.ForEach(block => Follow(_all, block, ref block.Leaves.Any, isWanted: true));
            InsertNewLeaves(_all);
        }

        _changed.Clear();
    }

    private void Follow(BlockTree tree, Block block, ref int leaf, bool isWanted)
    {
        isWanted &= block.HasOpenSites;
        var summary = isWanted ? block.Summarise(Anchor) : default;
        if (leaf >= 0 && isWanted && tree.HasBounds(leaf, summary.Bounds))
        {
            tree.Update(leaf, summary);
            return;
        }

        if (leaf >= 0)
        {
            tree.Remove(leaf);
        }

        leaf = isWanted ? tree.NewLeaf(block, summary) : -1;
        if (isWanted)
        {
            _newLeaves.Add(leaf);
        }
    }

    private void InsertNewLeaves(BlockTree tree)
    {
        tree.Insert(_newLeaves);
        _newLeaves.Clear();
    }
}
