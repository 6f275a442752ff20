namespace NetDaemon.Algorithms.Spatial.Blocks;

/// <summary>An R-tree of blocks. Its boxes hold their blocks whole, and so may overlap.</summary>
/// <param name="holdsAll">Which of a block's two slots is this tree's.</param>
internal sealed class BlockTree(bool holdsAll)
{
    // A tree that is built whole leaves room in each box, so that the next blocks do not split it.
    private const int BuiltWith = 12;

    private readonly List<(object Content, SiteSummary Summary)> _new = [];
    private int _count;

    public BlockBox Root { get; private set; } = new(holdsBlocks: true);

    /// <summary>Gives a block its new summary. It finds a new place only at <see cref="Settle"/>.</summary>
    public void Set(Block block, in SiteSummary summary)
    {
        if (block.SlotIn(holdsAll) is ({ } box, var slot) && Surrounds(box, summary.Bounds))
        {
            box[slot] = summary;
            Refit(box);
        }
        else
        {
            Remove(block);
            _new.Add((block, summary));
        }
    }

    public void Remove(Block block)
    {
        if (block.SlotIn(holdsAll) is not ({ } box, var slot))
        {
            return;
        }

        (block.SlotIn(holdsAll), _count) = (default, _count - 1);
        box.Remove(slot);
        while (box.Count == 0 && box.Above is ({ } above, var place))
        {
            above.Remove(place);
            box = above;
        }

        Refit(box);
        while (Root is { HoldsBlocks: false, Count: 1 })
        {
            Root = (BlockBox)Root.ContentOf(Lanes.First(Root.Used));
            Root.Above = default;
        }
    }

    /// <summary>Puts in the blocks that have to find a place.</summary>
    public void Settle()
    {
        var before = _count;
        _count += _new.Count;
        if (_new.Count > before + BlockBox.Slots)
        {
            Collect(Root, _new);
            Root = Build([.. _new]);
            _new.Clear();
            _new.TrimExcess();
            return;
        }

        foreach (var (block, summary) in _new)
        {
            var box = Root;
            while (!box.HoldsBlocks)
            {
                var slot = box.SlotToTake(summary.Bounds);
                box[slot] = box[slot].With(summary);
                box = (BlockBox)box.ContentOf(slot);
            }

            Add(box, block, summary);
        }

        _new.Clear();
    }

    private static bool Surrounds(BlockBox box, in Bounds bounds) =>
        box.Above is not ({ } above, var slot) || above[slot].Bounds.Holds(bounds);

    private static void Refit(BlockBox box)
    {
        for (; box.Above is ({ } above, var slot); box = above)
        {
            var summary = box.Summarise();
            if (summary == above[slot])
            {
                return;
            }

            above[slot] = summary;
        }
    }

    private static void Collect(BlockBox box, List<(object, SiteSummary)> blocks)
    {
        for (var left = box.Used; left != 0; left &= left - 1)
        {
            var slot = Lanes.First(left);
            if (box.HoldsBlocks)
            {
                blocks.Add((box.ContentOf(slot), box[slot]));
            }
            else
            {
                Collect((BlockBox)box.ContentOf(slot), blocks);
            }
        }
    }

    /// <summary>The boxes above already cover the summary.</summary>
    private void Add(BlockBox box, object content, in SiteSummary summary)
    {
        if (box.Count == BlockBox.Slots)
        {
            Split(box, content, summary);
        }
        else if (content is Block block)
        {
            block.SlotIn(holdsAll) = new(box, box.Add(block, summary));
        }
        else
        {
            ((BlockBox)content).Above = new(box, box.Add(content, summary));
        }
    }

    private void Split(BlockBox box, object content, in SiteSummary summary)
    {
        var held = Enumerable.Range(0, BlockBox.Slots).Select(slot => (box.ContentOf(slot), box[slot]));
        var halves = Pack([.. held, (content, summary)], BlockBox.Slots);
        if (box.Above is ({ } above, var place))
        {
            above.Remove(place);
        }
        else
        {
            Root = above = new BlockBox(holdsBlocks: false);
        }

        foreach (var (half, whole) in halves)
        {
            Add(above, half, whole);
        }
    }

    private BlockBox Build((object Content, SiteSummary Summary)[] level)
    {
        do
        {
            level = [.. Pack(level, BuiltWith)];
        }
        while (level.Length > 1);
        return (BlockBox)level[0].Content;
    }

    /// <summary>Puts near things into one box, by halving them along the widest axis until they fit.</summary>
    private List<(object, SiteSummary)> Pack((object Content, SiteSummary Summary)[] things, int mostInBox)
    {
        List<(object, SiteSummary)> boxes = [];
        Pack([.. things.Select((thing, index) => new Site(index, index, thing.Summary.Bounds.Centre))]);
        return boxes;

        void Pack(Span<Site> centres)
        {
            if (centres.Length > mostInBox)
            {
                Site.Halve(centres, Site.BoundsOf(centres).WidestAxis);
                Pack(centres[..(centres.Length / 2)]);
                Pack(centres[(centres.Length / 2)..]);
                return;
            }

            var box = new BlockBox(holdsBlocks: things[0].Content is Block);
            foreach (ref readonly var centre in centres)
            {
                Add(box, things[centre.Node].Content, things[centre.Node].Summary);
            }

            boxes.Add((box, box.Summarise()));
        }
    }
}
