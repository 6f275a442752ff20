using System.Runtime.CompilerServices;

namespace NetDaemon.Algorithms.Spatial.Blocks;

/// <summary>
/// An index of sites in groups whose members share their figures. A small group that lies close together is one
/// <see cref="Block"/>, so a change of its figures is one write, and most searches meet only the few blocks that have
/// spare capacity. A group that outgrows a block, or lies in the way of too many searches, is scattered: its sites go
/// one by one into a <see cref="SiteIndex"/>. Searches are exact either way.
/// </summary>
internal sealed class GroupedSites(Metric metric, int scanLimit) : ISites
{
    private const int MostUnused = 256;

    private readonly SiteIndex _scattered = new(metric, scanLimit);
    private readonly BlockTree _withSpare = new(holdsAll: false);
    private readonly BlockSearch _search = new(metric);
    private readonly List<Block> _changed = [];

    // Clusters come and go all the time, and their blocks would be most of the old generation's garbage.
    private readonly Stack<Block> _unused = [];

    // By a site's node, and by a group's number, which is a node's too.
    private (int Group, int Place)[] _homes = [];
    private Block?[] _blocks = [];
    private int _sitesInBlocks;

    // Made for the first search that wants full blocks too.
    private BlockTree? _all;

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
            return Math.Max(_scattered.MostSpare, Math.Max(_withSpare.Root.MostSpare, _sitesInBlocks > 0 ? 0 : -1));
        }
    }

    public void Grow(int nodeLimit)
    {
        Arrays.Grow(ref _homes, nodeLimit, (-1, 0));
        Arrays.Grow(ref _blocks, nodeLimit);
    }

    public void Prefetch(int node) => Cache.Prefetch(in _homes[node]);

    /// <summary>The first of three steps to a group's sites, each of which reads what the one before fetched.</summary>
    public void PrefetchGroup(int group) => Cache.Prefetch(in _blocks[group]);

    public void PrefetchBlock(int group) => Cache.PrefetchObject(_blocks[group], bytes: 192);

    public void PrefetchSites(int group) => _blocks[group]?.PrefetchSites();

    /// <summary>Starts a group as a block. Without this, its sites are scattered.</summary>
    public void Gather(int group, int sites, (double Spare, double GateCost) figures)
    {
        if (sites <= Block.MostSites)
        {
            _blocks[group] ??= _unused.TryPop(out var block) ? block.Reused(group, sites) : new(group, sites, metric);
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
        var (block, place) = HomeOf(node);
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
        AddNew(site, group, figures);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddNew(in Site site, int group, (double Spare, double GateCost) figures)
    {
        if (_blocks[group] is { Count: Block.MostSites } full)
        {
            Scatter(full);
        }

        if (_blocks[group] is { } block)
        {
            _homes[site.Node] = (group, block.Add(site));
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
        if (HomeOf(node) is ({ } block, var place))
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
        if (HomeOf(node) is ({ } block, var place))
        {
            block.RemoveAt(place);
            if (place < block.Count)
            {
                _homes[block.NodeAt(place)].Place = place;
            }

            (_homes[node], _sitesInBlocks) = ((-1, 0), _sitesInBlocks - 1);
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
        TrySearchBlocks(probe, [probe.From], new Bounds(probe.From, probe.From));
        _scattered.Search(probe);
    }

    /// <inheritdoc cref="SiteIndex.SearchAround"/>
    public void SearchAround(int node, Probe probe)
    {
        TrySearchBlocks(probe, [probe.From], new Bounds(probe.From, probe.From));
        SearchScattered(node, probe);
    }

    /// <summary>Half of a search. It can start from several points at once, and only then may it give up.</summary>
    /// <param name="around">The bounds of those points.</param>
    public bool TrySearchBlocks(Probe probe, ReadOnlySpan<Point> origins, in Bounds around)
    {
        if (probe.Spare <= 0 && _all is null && _sitesInBlocks > 0)
        {
            _all = new BlockTree(holdsAll: true);
            Array.ForEach([.. _blocks.OfType<Block>()], NoteChange);
        }

        Follow();
        return (probe.Spare > 0 ? _withSpare : _all) is not { } tree
            || _search.TryRun(tree, probe, origins, around, Anchor);
    }

    /// <inheritdoc cref="SiteIndex.LeastDistanceFrom"/>
    public double LeastDistanceOfScattered(in Bounds around) => _scattered.LeastDistanceFrom(around);

    /// <summary>The other half of a search around a node.</summary>
    public void SearchScattered(int node, Probe probe)
    {
        if (_scattered.Count > 0)
        {
            _scattered.SearchAround(node, probe);
        }
    }

    private (Block? Block, int Place) HomeOf(int node) =>
        _homes[node] is ( >= 0 and var group, var place) ? (_blocks[group], place) : default;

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
        if (_changed.Count + _search.InTheWay.Count == 0)
        {
            return;
        }

        foreach (var block in _search.InTheWay)
        {
            Scatter(block);
        }

        foreach (var block in _changed)
        {
            (block.IsChanged, block.VainScans) = (false, 0);
            Follow(_withSpare, block, block.Figures.Spare > 0);
            Follow(_all, block, isWanted: true);
            if (_blocks[block.Group] != block && _unused.Count < MostUnused)
            {
                _unused.Push(block);
            }
        }

        _withSpare.Settle();
        _all?.Settle();
        _search.InTheWay.Clear();
        _changed.Clear();
    }

    private void Follow(BlockTree? tree, Block block, bool isWanted)
    {
        if (isWanted && block.HasOpenSites)
        {
            tree?.Set(block, block.Summarise(Anchor));
        }
        else
        {
            tree?.Remove(block);
        }
    }
}
