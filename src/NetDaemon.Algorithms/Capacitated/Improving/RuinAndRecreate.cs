using System.Runtime.InteropServices;
using NetDaemon.Algorithms.Capacitated.Improving.Recombining;
using NetDaemon.Algorithms.Capacitated.Improving.Regions;

namespace NetDaemon.Algorithms.Capacitated.Improving;

/// <summary>
/// One step of the search: takes some neighbouring terminals out of their groups, and puts each back where it is
/// cheapest.
/// </summary>
internal sealed class RuinAndRecreate(Region region, GroupTrees trees, Partition partition, Random random)
{
    private const int MostRemoved = 13;

    // Odds that keep the steps from always taking the nearest terminals to the cheapest places.
    private const int OpensGroupOneIn = 10;
    private const int SparesOneIn = 5;
    private const int OverlooksOneIn = 20;

    private readonly List<int> _out = [];
    private readonly bool[] _isOut = new bool[region.Count];
    private readonly double[] _keys = new double[region.Count];
    private readonly List<int> _nowhere = [];
    private readonly Group _trial = new();

    /// <summary>What a unit of demand beyond the capacity costs; infinite where no group may pass it.</summary>
    public double OverloadPrice { get; set; } = double.PositiveInfinity;

    /// <summary>False where a terminal that the tree serves found no place.</summary>
    public bool TryStep(int centre)
    {
        Ruin(centre, random.Next(1, MostRemoved + 1));
        Order();
        var opensGroup = random.Next(OpensGroupOneIn) == 0;

        // On sparse links a terminal may have nothing to hang from until a neighbour is back.
        for (var before = int.MaxValue; _out.Count is > 0 and var count && count < before; before = count)
        {
            var left = 0;
            for (var index = 0; index < count; index++, opensGroup = false)
            {
                _out[left] = _out[index];
                left += TryInsert(_out[index], opensGroup) ? 0 : 1;
            }

            CollectionsMarshal.SetCount(_out, left);
        }

        PriceTouched();
        return _out.TrueForAll(terminal => terminal >= region.FirstWaiting);
    }

    /// <summary>Replaces all groups.</summary>
    public void Regroup(List<Column> columns)
    {
        for (var number = 0; number < partition.Groups.Count; number++)
        {
            partition.Edit(number).Truncate(0, 0);
        }

        foreach (var column in columns)
        {
            var number = partition.EmptyGroup();
            Array.ForEach(column.Terminals, terminal => Put(terminal, number));
            trees.Span(partition.Groups[number], _nowhere);
        }

        PriceTouched();
    }

    private void PriceTouched()
    {
        for (var index = 0; index < partition.Touched.Count; index++)
        {
            SplitAtGates(partition.Touched[index]);
            trees.Price(partition.Groups[partition.Touched[index]]);
        }
    }

    private void Ruin(int centre, int count)
    {
        _out.Clear();
        var (takesSubtrees, spreads) = (random.Next(2) == 0, random.Next(2) == 0);
        TakeOut(centre, takesSubtrees);
        for (var tries = 0; _out.Count < count && tries < 2 * count; tries++)
        {
            foreach (var neighbour in region.NeighboursOf(spreads ? _out[random.Next(_out.Count)] : centre))
            {
                if (!_isOut[neighbour] && random.Next(SparesOneIn) > 0)
                {
                    TakeOut(neighbour, takesSubtrees);
                    break;
                }
            }
        }

        foreach (var number in partition.Touched)
        {
            var (group, kept) = (partition.Groups[number], 0);
            foreach (var member in group.Members)
            {
                group.Members[kept] = member;
                kept += _isOut[member.Terminal] ? 0 : 1;
            }

            group.Truncate(kept, 0);
            trees.Span(group, _out);
        }

        foreach (var terminal in _out)
        {
            (_isOut[terminal], partition.GroupOf(terminal)) = (false, -1);
        }
    }

    private void TakeOut(int terminal, bool withSubtree)
    {
        _isOut[terminal] = true;
        _out.Add(terminal);
        var members = partition.GroupOf(terminal) < 0 ? [] : partition.Edit(partition.GroupOf(terminal)).Members;
        foreach (var member in withSubtree ? members : [])
        {
            if (member.Parent >= 0 && _isOut[members[member.Parent].Terminal] && !_isOut[member.Terminal])
            {
                _isOut[member.Terminal] = true;
                _out.Add(member.Terminal);
            }
        }
    }

    private void Order()
    {
        var rule = random.Next(10);
        var terminals = CollectionsMarshal.AsSpan(_out);
        for (var index = 0; index < terminals.Length; index++)
        {
            _keys[index] = rule switch
            {
                < 4 => random.NextDouble(),
                < 7 => -region.Demands[terminals[index]] * (1 + (0.3 * random.NextDouble())),
                < 8 => -trees.GateCost(terminals[index]),
                _ => trees.GateCost(terminals[index]),
            };
        }

        _keys.AsSpan(0, terminals.Length).Sort(terminals);
    }

    private bool TryInsert(int terminal, bool opensGroup)
    {
        var demand = region.Demands[terminal];
        var (best, least) = (-1, trees.GateCost(terminal));
        var groups = CollectionsMarshal.AsSpan(partition.Groups);
        for (var number = opensGroup && double.IsFinite(least) ? groups.Length : 0; number < groups.Length; number++)
        {
            var group = groups[number];
            var over = Math.Min(group.Load + demand - region.Capacity, demand);
            var penalty = over > 0 ? over * OverloadPrice : 0;
            if (group.Count > 0 && penalty < least
                && penalty + trees.InsertionCost(group, terminal) is var cost && cost < least
                && random.Next(OverlooksOneIn) > 0 && Carries(group, terminal))
            {
                (best, least) = (number, cost);
            }
        }

        if (double.IsPositiveInfinity(least))
        {
            return false;
        }

        Put(terminal, best < 0 ? partition.EmptyGroup() : best);
        trees.Span(partition.Groups[partition.GroupOf(terminal)], _nowhere);
        return true;
    }

    private bool Carries(Group group, int terminal)
    {
        if (region.LinkCapacities is null)
        {
            return true;
        }

        _trial.CopyFrom(group);
        _trial.Add(new Member(terminal, -1, 0), 0);
        trees.Span(_trial, _nowhere);
        return trees.LinksCarry(_trial);
    }

    private void Put(int terminal, int number)
    {
        partition.Edit(number).Add(new Member(terminal, -1, 0), region.Demands[terminal]);
        partition.GroupOf(terminal) = number;
    }

    /// <summary>A group whose tree has a second gate is two clusters, and each gets a capacity of its own.</summary>
    private void SplitAtGates(int number)
    {
        var (group, other, kept) = (partition.Groups[number], -1, 0);
        var members = group.Members;
        for (var place = 1; place < members.Length; place++)
        {
            if (members[place].Parent < 0 || partition.GroupOf(members[members[place].Parent].Terminal) != number)
            {
                Put(members[place].Terminal, other = other < 0 ? partition.EmptyGroup() : other);
            }
        }

        if (other >= 0)
        {
            foreach (var member in members)
            {
                members[kept] = member;
                kept += partition.GroupOf(member.Terminal) == number ? 1 : 0;
            }

            group.Truncate(kept, 0);
            trees.Span(group, _nowhere);
            trees.Span(partition.Groups[other], _nowhere);
            SplitAtGates(other);
            trees.Price(partition.Groups[other]);
        }
    }
}
