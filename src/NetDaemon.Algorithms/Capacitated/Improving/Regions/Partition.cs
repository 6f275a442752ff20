namespace NetDaemon.Algorithms.Capacitated.Improving.Regions;

/// <summary>
/// How good a <see cref="Partition"/> is. Its overload is the demand by which its groups pass the capacity.
/// </summary>
internal readonly record struct Tally(double Cost, int Moves, int Served, long Overload);

/// <summary>A region's terminals in groups, with one step of undo.</summary>
internal sealed class Partition
{
    private readonly Region _region;
    private readonly int[] _groupOf;
    private readonly List<Group> _spares = [];
    private readonly List<int> _touched = [];

    public Partition(Region region, GroupTrees trees)
    {
        (_region, _groupOf) = (region, Arrays.Filled(region.Count, -1));
        var children = Enumerable.Range(0, region.FirstWaiting)
            .ToLookup(terminal => region.TerminalOf(region.Uplinks[terminal].To));
        var trunks = Enumerable.Range(region.FirstTrunk, region.Count - region.FirstTrunk);
        foreach (var top in children[region.Root].Concat(trunks))
        {
            var group = new Group { IsOriginal = true };
            group.Add(
                new Member(top, -1, top < region.FirstTrunk ? region.Uplinks[top].Cost : double.MinValue),
                region.Demands[top]);
            for (var place = 0; place < group.Count; place++)
            {
                var terminal = group.Members[place].Terminal;
                _groupOf[terminal] = Groups.Count;
                if (terminal < region.FirstTrunk)
                {
                    group.Cost += region.Uplinks[terminal].Cost;
                    var hasMoved = region.Homes[terminal] is >= 0 and var home && home != region.Uplinks[terminal].To;
                    group.Moves += hasMoved ? 1 : 0;
                }

                foreach (var child in children[terminal])
                {
                    group.Add(new Member(child, place, trees.CostOf(child, terminal)), region.Demands[child]);
                }
            }

            Groups.Add(group);
        }
    }

    /// <summary>Some may be empty.</summary>
    public List<Group> Groups { get; } = [];

    /// <summary>The groups that were edited since the last <see cref="Keep"/> or <see cref="Undo"/>.</summary>
    public List<int> Touched => _touched;

    /// <summary>-1 for none.</summary>
    public ref int GroupOf(int terminal) => ref _groupOf[terminal];

    public Tally Tally()
    {
        var (cost, moves, served, overload) = (0.0, 0, 0, 0L);
        foreach (var group in Groups)
        {
            (cost, moves, served) = (cost + group.Cost, moves + group.Moves, served + group.Count);
            overload += Math.Max(group.Load - _region.Capacity, 0);
        }

        return new Tally(cost, moves, served, overload);
    }

    public int EmptyGroup()
    {
        if (Groups.FindIndex(group => group.Count == 0) is >= 0 and var empty)
        {
            return empty;
        }

        Groups.Add(new Group());
        return Groups.Count - 1;
    }

    public Group Edit(int number)
    {
        if (!_touched.Contains(number))
        {
            if (_spares.Count == _touched.Count)
            {
                _spares.Add(new Group());
            }

            _spares[_touched.Count].CopyFrom(Groups[number]);
            _touched.Add(number);
        }

        return Groups[number];
    }

    public void Keep() => _touched.Clear();

    public void Undo()
    {
        _touched.ForEach(number => Label(number, -1));
        for (var index = 0; index < _touched.Count; index++)
        {
            var number = _touched[index];
            (Groups[number], _spares[index]) = (_spares[index], Groups[number]);
            Label(number, number);
        }

        _touched.Clear();
    }

    /// <summary>
    /// Writes the parent of each terminal whose group was spanned anew; -1 for the others, and -2 for one in no group.
    /// </summary>
    public void WriteParents(int[] parents)
    {
        Array.Fill(parents, -2);
        foreach (var group in Groups)
        {
            foreach (var (terminal, parent, _) in group.Members)
            {
                parents[terminal] = group.IsOriginal ? -1 : parent < 0 ? _region.Root : group.Members[parent].Terminal;
            }
        }
    }

    private void Label(int number, int label)
    {
        foreach (var member in Groups[number].Members)
        {
            _groupOf[member.Terminal] = label;
        }
    }
}
