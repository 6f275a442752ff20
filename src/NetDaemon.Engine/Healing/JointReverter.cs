using NetDaemon.Algorithms.Numerics;
using NetDaemon.Engine.Model;
using NetDaemon.Engine.Trees;

namespace NetDaemon.Engine.Healing;

/// <summary>
/// One look at the trees whose homes lack room. Trees that hold each other's links cannot go home one at a time, so it
/// sends them together, where their plans fit beside all other trees. Pairs move by steps of their own, and stay out.
/// </summary>
internal sealed class JointReverter(
    TreeSet trees, Topology topology, RestoreTimes restores, SharedWork shared, CancellationToken cancellation)
{
    private readonly Dictionary<Tree, WholePlan?> _plans = [];
    private bool _isOutageOver;

    /// <summary>Says whether that has changed any tree.</summary>
    public bool Run()
    {
        var away = trees.All.Where(tree => tree.Room is not null && tree.Homes.Count > 0).ToList();
        var waiting = away.FindAll(tree => tree.Looks.WaitsForRoom);
        if (waiting.Count == 0)
        {
            return false;
        }

        _isOutageOver = away.TrueForAll(tree => IsSteady(tree) && (tree.Looks.WaitsForRoom || !IsInPair(tree)));
        var group = FittingGroup(waiting);
        group.ForEach(plan => trees.Touch(plan.Tree));
        var settled = TryReturn(group) ? group.Select(plan => plan.Tree).ToList() : [];

        // Once no tree waits for a failure to end, nothing will make room for the rest.
        settled.AddRange(_isOutageOver ? waiting : []);
        foreach (var tree in settled)
        {
            trees.Touch(tree);
            tree.ForgetAllHomes();
        }

        return settled.Count > 0;
    }

    private static bool IsInPair(Tree tree) => tree.Keeper!.Partner is not null;

    private bool IsSteady(Tree tree) => tree.Homes.All.All(home => Detours.PlaceOf(home, topology) is not { } place
        || (topology.Nodes.Find(home.Node) is var node && Detours.IsUp(node, place, topology)
            && restores.UpSince(node, place) + RestoreTimes.DelayOf(tree.Definition) <= restores.Now));

    /// <summary>Null for a tree that cannot go now. No node is put back before the outage is over.</summary>
    private WholePlan? PlanOf(Tree tree)
    {
        if (!_plans.TryGetValue(tree, out var plan))
        {
            cancellation.ThrowIfCancellationRequested();
            plan = tree.Homes.Count > 0 && !IsInPair(tree) && IsSteady(tree) ? WholePlan.Of(tree, topology) : null;
            _plans[tree] = plan = plan is { PutsBack: true } && !_isOutageOver ? null : plan;
        }

        return plan;
    }

    /// <summary>Leaves out the trees whose plans do not fit, until all that remain do.</summary>
    private List<WholePlan> FittingGroup(List<Tree> waiting)
    {
        while (true)
        {
            var group = WithThoseInTheWay(waiting.Select(PlanOf).OfType<WholePlan>().Where(plan => plan.Entered.Any()));
            var members = group.Select(plan => plan.Tree).ToHashSet();
            var overbooked = group.SelectMany(plan => plan.Entered.Select(lane => (lane, plan.Tree)))
                .GroupBy(entry => entry.lane, entry => entry.Tree)
                .Where(entering => !Fits(entering.Key, entering, members)).ToList();
            if (overbooked.Count == 0)
            {
                return group;
            }

            overbooked.ForEach(entering => _plans[entering.MinBy(tree => tree.Definition.Priority)!] = null);
        }
    }

    private List<WholePlan> WithThoseInTheWay(IEnumerable<WholePlan> blocked)
    {
        var group = blocked.ToList();
        var known = group.Select(plan => plan.Tree).ToHashSet();
        for (var index = 0; index < group.Count; index++)
        {
            var (tree, room) = (group[index].Tree, group[index].Tree.Room!);
            foreach (var (link, to) in group[index].Entered.Where(lane => !room.IsFree(lane.Link, lane.To)))
            {
                group.AddRange(room.HoldersOf(link, to).Select(PlanOf).OfType<WholePlan>().Where(plan =>
                    !plan.Holds(link, to)
                    && (!plan.PutsBack || plan.Tree.Definition.Priority <= tree.Definition.Priority)
                    && known.Add(plan.Tree)));
            }
        }

        return [.. group.OrderBy(plan => plan.Tree.Name, StringComparer.Ordinal)];
    }

    private bool Fits((int Link, int To) lane, IEnumerable<Tree> entering, HashSet<Tree> group) =>
        entering.First().Room!.HoldersOf(lane.Link, lane.To)
            .Where(tree => !group.Contains(tree) || _plans[tree]!.Holds(lane.Link, lane.To)).Concat(entering)
            .Aggregate(Int128.Zero, (sum, tree) => sum + tree.Definition.Bandwidth)
        <= Millionths.FromCapacity(topology.Links[lane.Link].Capacity);

    /// <summary>A keeper may find that its plan breaks a promise, and then all stay where they are.</summary>
    private bool TryReturn(List<WholePlan> group)
    {
        var present = group.ConvertAll(plan => WholePlan.Present(plan.Tree));
        Install(group);
        var isKept = group.TrueForAll(plan =>
            plan.Placements.All(held => !held.Value.IsAttached || plan.Tree.Placements[held.Key] == held.Value))
            && (group is not [var any, ..] || any.Tree.Room!.MayKeepMoves(cancellation));
        if (!isKept)
        {
            Install(present);
        }

        return isKept;
    }

    private void Install(List<WholePlan> plans)
    {
        plans.ForEach(plan => plan.Install());
        foreach (var tree in plans.Select(plan => plan.Tree))
        {
            ((IReplannedKeeper)tree.Keeper!).TakeOver(shared, cancellation);
            tree.Room!.Book();
            tree.Room.IsWoken = true;
        }
    }
}
