using static NetDaemon.Testing.Promises.Promise;

namespace NetDaemon.Testing.Promises;

/// <summary>The promises of a least-cost tree. Those that depend on other trees are among the reservations'.</summary>
internal sealed class LeastCostPromises(TreeStep step)
{
    private readonly SourceView _view = new(step.After, step.Tree.Spec);

    private TreeMirror Tree => step.Tree;

    public static void Check(TreeStep step) => new LeastCostPromises(step).Check();

    private void Check()
    {
        SourceTreePromises.CheckShape(step, _view);
        var served = _view.Receivers.Where(Tree.IsAttached).ToList();
        var held = served.SelectMany(node => SourceView.PathTo(node, Tree)).ToHashSet();
        var weight = _view.LengthOf(held);
        Holds(IsClose(Tree.Summary.Objective, weight), "Summary", $"{Tree.Summary} should have {weight}");
        Holds(served.TrueForAll(node => IsInTime(SourceView.PathTo(node, Tree))), "In time", "a receiver is late");
        if (Tree.Spec.Bandwidth > 0)
        {
            return;
        }

        var usable = _view.Usable.ToHashSet();
        Holds(!Tree.Waiting.Select(waiting => waiting.Node).Any(_view.ReachedInTime(usable).Contains),
            "Nobody waits needlessly", "one has a path");
        if (step is { Old: { } old, Events.Count: > 0 })
        {
            var working = served.FindAll(node => old.IsAttached(node) && SourceView.PathTo(node, old) is var path
                && path.TrueForAll(usable.Contains) && IsInTime(path));
            CheckCalm([.. working.SelectMany(node => SourceView.PathTo(node, old))], [.. served.Except(working)], held);
        }
    }

    private bool IsInTime(List<Direction> path) => _view.IsInTime(path.Sum(_view.DelayOf));

    private void CheckCalm(HashSet<Direction> kept, List<string> others, HashSet<Direction> held)
    {
        var beside = _view.Usable.Where(way => kept.All(one => one.To != way.To)).Concat(kept).ToList();
        if (_view.ReachedInTime(beside).IsSupersetOf(others))
        {
            Holds(kept.IsSubsetOf(held), "Calm", "a working path has moved");
            if (others is [var only])
            {
                var (added, least) = (_view.LengthOf(held.Except(kept)), CheapestWay(only, beside, kept));
                Holds(IsClose(added, least), "Cheapest way", $"{only} has joined for {added}, and not {least}");
            }
        }
    }

    /// <summary>Extends every path that no other beats in both weight and delay. What is kept weighs nothing.</summary>
    private double CheapestWay(string receiver, List<Direction> directions, HashSet<Direction> kept)
    {
        List<(string End, double Weight, double Delay)> paths = [(_view.Source, 0, 0)];
        for (var index = 0; index < paths.Count; index++)
        {
            var (end, weight, delay) = paths[index];
            foreach (var way in directions.Where(way => way.From == end))
            {
                var heavier = weight + (kept.Contains(way) ? 0 : _view.LengthOf([way]));
                var later = delay + _view.DelayOf(way);
                if (_view.IsInTime(later)
                    && !paths.Exists(path => path.End == way.To && path.Weight <= heavier && path.Delay <= later))
                {
                    paths.Add((way.To, heavier, later));
                }
            }
        }

        return paths.Where(path => path.End == receiver).Min(path => path.Weight);
    }
}
