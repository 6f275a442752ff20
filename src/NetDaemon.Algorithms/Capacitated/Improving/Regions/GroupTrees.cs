namespace NetDaemon.Algorithms.Capacitated.Improving.Regions;

/// <summary>
/// Computes each group's spanning tree and its cost. A link that avoids a move counts as cheaper by the price of a
/// move, so trees keep their shape.
/// </summary>
internal sealed class GroupTrees
{
    private readonly Region _region;
    private readonly double[] _costs;
    private readonly int _stride;

    // By terminal: the terminal that stands for its home; -1 where it has none, and -2 where it cannot hang from it.
    private readonly int[] _homes;
    private readonly double[] _reach;
    private readonly long[] _loads;

    public GroupTrees(Region region, double movePrice)
    {
        (_region, _costs, _stride) = (region, region.Costs.ToArray(), region.Count + 1);
        (_reach, _loads) = (new double[_stride], new long[_stride]);
        _homes = [.. region.Homes.Select((home, terminal) =>
            home < 0 ? -1
            : region.TerminalOf(home) is var to
                && double.IsFinite(_costs[region.CellOf(terminal, to)])
                && region.HopOf(terminal, to).To == home ? to
            : -2)];
        foreach (var (terminal, home) in _homes.Index().Where(pair => pair.Item >= 0))
        {
            _costs[region.CellOf(terminal, home)] -= movePrice;
            if (home != region.Root)
            {
                _costs[region.CellOf(home, terminal)] -= movePrice;
            }
        }
    }

    public double GateCost(int terminal) => _costs[(terminal * _stride) + _stride - 1];

    public double CostOf(int terminal, int parent) => _costs[(terminal * _stride) + parent];

    /// <summary>
    /// What a terminal adds to a group's minimum spanning tree, in one pass from the leaves (Chin and Houck).
    /// </summary>
    public double InsertionCost(Group group, int terminal)
    {
        var members = group.Members;
        var row = _costs.AsSpan(terminal * _stride, _stride);

        // For the roots and each member: the dearest link on its best way to the new terminal.
        var reach = _reach.AsSpan(0, members.Length + 1);
        reach[0] = row[^1];
        for (var place = 0; place < members.Length; place++)
        {
            reach[place + 1] = row[members[place].Terminal];
        }

        var change = 0.0;
        for (var place = members.Length - 1; place >= 0; place--)
        {
            var (own, link) = (reach[place + 1], members[place].Cost);
            change += double.MinNative(own - link, 0);
            ref var above = ref reach[members[place].Parent + 1];
            above = double.MinNative(above, double.MaxNative(own, link));
        }

        return change + reach[0];
    }

    /// <summary>
    /// Gives a group its minimum spanning tree (Prim), and hands over the members that no link reaches.
    /// </summary>
    public void Span(Group group, List<int> unreached)
    {
        var members = group.Members;
        var least = double.PositiveInfinity;
        foreach (ref var member in members)
        {
            // A trunk has its root already, and no link may take the place of that.
            member.Cost = member.Terminal >= _region.FirstTrunk ? double.MinValue : GateCost(member.Terminal);
            least = double.MinNative(least, member.Cost);
        }

        // Keeping only the costs, and finding afterwards whose they were, leaves the inner loop without a branch.
        var (done, load) = (0, 0L);
        for (; least < double.PositiveInfinity; done++)
        {
            var nearest = done;
            while (members[nearest].Cost != least)
            {
                nearest++;
            }

            var terminal = members[nearest].Terminal;
            var row = _costs.AsSpan(terminal * _stride, _stride);
            var parent = terminal >= _region.FirstTrunk || row[^1] == least ? -1 : 0;
            while (parent >= 0 && row[members[parent].Terminal] != least)
            {
                parent++;
            }

            (members[nearest], members[done]) = (members[done], new Member(terminal, parent, least));
            (load, least) = (load + _region.Demands[terminal], double.PositiveInfinity);
            foreach (ref var member in members[(done + 1)..])
            {
                member.Cost = double.MinNative(member.Cost, row[member.Terminal]);
                least = double.MinNative(least, member.Cost);
            }
        }

        foreach (var member in members[done..])
        {
            unreached.Add(member.Terminal);
        }

        group.Truncate(done, load);
        group.IsOriginal = false;
    }

    /// <summary>Works out a spanned group's true cost and its moves.</summary>
    public void Price(Group group)
    {
        var members = group.Members;
        var costs = _region.Costs;
        var (cost, moves) = (0.0, 0);
        foreach (var (terminal, place, _) in members)
        {
            var parent = place < 0 ? _region.Root : members[place].Terminal;
            cost += terminal < _region.FirstTrunk ? costs[(terminal * _stride) + parent] : 0;
            moves += _homes[terminal] != -1 && _homes[terminal] != parent ? 1 : 0;
        }

        (group.Cost, group.Moves) = (LinksCarry(group) ? cost : double.PositiveInfinity, moves);
    }

    public bool LinksCarry(Group group)
    {
        if (_region.LinkCapacities is not { } capacities)
        {
            return true;
        }

        var members = group.Members;
        Array.Clear(_loads, 0, members.Length + 1);
        for (var place = members.Length - 1; place >= 0; place--)
        {
            var (terminal, parent, _) = members[place];
            var load = _loads[place + 1] + _region.Demands[terminal];
            if (load > capacities[(terminal * _stride) + (parent < 0 ? _region.Root : members[parent].Terminal)])
            {
                return false;
            }

            _loads[parent + 1] += load;
        }

        return true;
    }
}
