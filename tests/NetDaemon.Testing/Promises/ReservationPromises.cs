using static NetDaemon.Testing.Promises.Promise;

namespace NetDaemon.Testing.Promises;

/// <summary>What the trees with a bandwidth promise together, in one revision.</summary>
internal sealed class ReservationPromises
{
    private readonly List<TreeStep> _steps;
    private readonly ILookup<Direction, TreeStep> _holders;

    private ReservationPromises(List<TreeStep> steps)
    {
        _steps = steps;
        _holders = steps.SelectMany(step => HeldBy(step.Tree).Select(way => (way, step)))
            .ToLookup(held => held.way, held => held.step);
    }

    public static void Check(IEnumerable<TreeStep> steps) =>
        new ReservationPromises([.. steps.Where(step => step.Tree.Spec.Bandwidth > 0)]).Check();

    private static IEnumerable<Direction> HeldBy(TreeMirror? tree) =>
        tree?.Attached.Where(held => held.Parent != "").Select(Direction.Of) ?? [];

    private static bool HasMoved(TreeStep step) => !HeldBy(step.Old).ToHashSet().SetEquals(HeldBy(step.Tree));

    private static bool Fit(IEnumerable<TreeStep> trees, Direction way, NetworkModel model) =>
        model.Links[way.Link].Capacity is var capacity
        && (capacity > 1e20
            || trees.Sum(step => Math.Round((decimal)step.Tree.Spec.Bandwidth, 6)) <= (decimal)capacity);

    private void Check()
    {
        foreach (var holders in _holders)
        {
            Holds(Fit(holders, holders.Key, _steps[0].After), "Never overbooked", $"{holders.Key} is");
        }

        foreach (var step in _steps)
        {
            var view = new SourceView(step.After, step.Tree.Spec);
            CheckWaiting(step, view);
            var gainsTwin = _steps.Exists(twin => twin.Old is null && twin.Tree.Spec.Twin?.Of == step.Tree.Spec.Name);
            if (step.Tree.Spec.LeastCost?.HasMaxDelay != true && step.Events.Count > 0 && !gainsTwin)
            {
                CheckPaths(step, view);
            }
        }
    }

    private void CheckWaiting(TreeStep step, SourceView view)
    {
        if (step.Tree.Waiting.Any())
        {
            var reached = view.ReachedInTime(view.Usable.Where(way => HasRoom(step, way, step.Tree.Spec.Priority)));
            var needless = step.Tree.Waiting.FirstOrDefault(waiting => reached.Contains(waiting.Node));
            Holds(needless is null, "Nobody waits needlessly", $"{needless} of {step.Tree.Spec.Name} has room");
        }
    }

    private void CheckPaths(TreeStep step, SourceView view)
    {
        var usable = view.Usable.ToHashSet();
        var working = view.Receivers.Where(node => step.Old?.IsAttached(node) == true)
            .Select(node => SourceView.PathTo(node, step.Old!))
            .Where(path => path.TrueForAll(way => usable.Contains(way) && !MayHaveLost(step, way)));
        var kept = working.SelectMany(path => path).ToHashSet();
        Holds(kept.IsSubsetOf(HeldBy(step.Tree)), "Calm", $"a working path of {step.Tree.Spec.Name} has moved");

        // What others held in the middle of a request cannot be seen from outside.
        if (step.Tree.Spec.ShortestPath is not null && _steps.TrueForAll(other => other == step || !HasMoved(other))
            && HeldBy(step.Old).All(way => !usable.Contains(way) || !MayHaveLost(step, way)))
        {
            var free = usable.Where(way => kept.All(held => held.To != way.To) && HasRoom(step, way, 0));
            var best = view.Distances(free.Concat(kept));
            foreach (var node in view.Receivers.Where(step.Tree.IsAttached))
            {
                var length = view.LengthOf(SourceView.PathTo(node, step.Tree));
                Holds(IsClose(length, best[node]), "Optimal", $"{node} is {length} away, and not {best[node]}");
            }
        }
    }

    private bool HasRoom(TreeStep step, Direction way, uint leastPriority) => Fit(
        _holders[way].Where(other => other.Tree.Spec.Priority >= leastPriority).Union([step]), way, step.After);

    /// <summary>
    /// Whether a direction may have had no room for a tree at some time. A higher priority may have taken it and left
    /// again, if a tree that is no lower has moved too.
    /// </summary>
    private bool MayHaveLost(TreeStep step, Direction way)
    {
        var (priority, hasGrown) = (step.Tree.Spec.Priority, step.Tree.Spec.Bandwidth > step.Old!.Spec.Bandwidth);
        var higher = _steps.FindAll(other => other.Tree.Spec.Priority > priority && HasMoved(other));
        var rivals = _steps.Where(other =>
            other == step
            || ((hasGrown || other.Tree.Spec.Priority >= priority) && HeldBy(other.Old).Contains(way))
            || (hasGrown && _holders[way].Contains(other))
            || (higher.Contains(other) && (higher.Count > 1 || _holders[way].Contains(other))));
        return !Fit(rivals, way, step.After);
    }
}
