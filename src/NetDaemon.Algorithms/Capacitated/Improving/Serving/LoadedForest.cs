namespace NetDaemon.Algorithms.Capacitated.Improving.Serving;

/// <summary>
/// A forest over some terminals of a <see cref="ServingArea"/> whose links may be overloaded. It keeps its figures up
/// to date, and each change takes time in proportion to its depth.
/// </summary>
internal sealed class LoadedForest
{
    private readonly ServingArea _area;
    private readonly Entry[] _entries;

    /// <param name="uplinks">By terminal; -1 for one that waits.</param>
    public LoadedForest(ServingArea area, int[] uplinks)
    {
        (_area, _entries) = (area, Arrays.Filled(area.Count + 1, new Entry { Uplink = -1, Parent = -1 }));
        Stack<int> path = new();
        for (var terminal = 0; terminal < area.Count; terminal++)
        {
            for (var above = terminal; !IsServed(above) && uplinks[above] >= 0;)
            {
                path.Push(above);
                above = area.Links[uplinks[above]].Other(above);
            }

            while (path.TryPop(out var next))
            {
                Attach(next, uplinks[next]);
            }
        }
    }

    public int Served { get; private set; }

    /// <summary>How many terminals have a parent other than their home.</summary>
    public int Moves { get; private set; }

    public double Cost { get; private set; }

    /// <summary>By how much the loads pass the limits, summed over the links.</summary>
    public long Overload { get; private set; }

    public bool IsServed(int terminal) => terminal == _area.Root || _entries[terminal].Uplink >= 0;

    public bool IsLeaf(int terminal) => _entries[terminal].Children == 0;

    public long LoadOf(int terminal) => _entries[terminal].Load;

    public int UplinkOf(int terminal) => _entries[terminal].Uplink;

    public int ParentOf(int terminal) => _entries[terminal].Parent;

    public bool IsUnder(int terminal, int top)
    {
        while (terminal >= 0 && terminal != top)
        {
            terminal = _entries[terminal].Parent;
        }

        return terminal == top;
    }

    public void Attach(int terminal, int link)
    {
        Hang(terminal, link, _area.Demands[terminal]);
        AddLoad(ParentOf(terminal), _area.Demands[terminal]);
        Served++;
    }

    public void Drop(int leaf)
    {
        AddLoad(ParentOf(leaf), -_area.Demands[leaf]);
        Unhang(leaf);
        Served--;
    }

    /// <summary>Hangs a subtree by a link of one of its terminals, and turns it round if that is not its top.</summary>
    public void Rehang(int top, int entry, int link)
    {
        var total = _entries[top].Load;
        AddLoad(ParentOf(top), -total);
        var (terminal, load) = (entry, total);
        while (true)
        {
            var old = _entries[terminal];
            Unhang(terminal);
            Hang(terminal, link, load);
            if (terminal == top)
            {
                break;
            }

            (terminal, link, load) = (old.Parent, old.Uplink, total - old.Load);
        }

        AddLoad(ParentOf(entry), total);
    }

    public void WriteUplinks(int[] uplinks)
    {
        for (var terminal = 0; terminal < uplinks.Length; terminal++)
        {
            uplinks[terminal] = _entries[terminal].Uplink;
        }
    }

    private void Hang(int terminal, int number, long load)
    {
        ref var entry = ref _entries[terminal];
        ref readonly var link = ref _area.Links[number];
        var (home, parent) = (_area.Homes[terminal], link.A == terminal ? link.Hop.To : _area.Nodes[link.A]);
        (entry.Uplink, entry.Parent, entry.Load, entry.Limit) = (number, link.Other(terminal), load, link.Limit);
        entry.HasMoved = home >= 0 && home != parent;
        Count(entry, 1);
    }

    private void Unhang(int terminal)
    {
        ref var entry = ref _entries[terminal];
        Count(entry, -1);
        (entry.Uplink, entry.Parent) = (-1, -1);
    }

    private void Count(in Entry entry, int sign)
    {
        _entries[entry.Parent].Children += sign;
        Moves += entry.HasMoved ? sign : 0;
        Cost += sign * _area.Links[entry.Uplink].Hop.Cost;
        Overload += sign * Math.Max(entry.Load - entry.Limit, 0);
    }

    private void AddLoad(int terminal, long more)
    {
        var (root, change) = (_entries.Length - 1, 0L);
        while (terminal != root)
        {
            ref var entry = ref _entries[terminal];
            var excess = entry.Load - entry.Limit;
            change += Math.Max(excess + more, 0) - Math.Max(excess, 0);
            (entry.Load, terminal) = (entry.Load + more, entry.Parent);
        }

        Overload += change;
    }

    private record struct Entry(long Load, long Limit, int Uplink, int Parent, int Children, bool HasMoved);
}
