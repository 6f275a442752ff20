using static NetDaemon.Testing.Promises.Promise;

namespace NetDaemon.Testing.Promises;

/// <summary>What a shortest-path tree promises alone; see also <see cref="ReservationPromises"/>.</summary>
internal sealed class ShortestPathPromises(TreeStep step)
{
    private readonly SourceView _view = new(step.After, step.Tree.Spec);

    private TreeMirror Tree => step.Tree;

    private IEnumerable<string> Served => _view.Receivers.Where(Tree.IsAttached);

    public static void Check(TreeStep step) => new ShortestPathPromises(step).Check();

    private void Check()
    {
        var shortest = _view.Distances(_view.Usable);
        SourceTreePromises.CheckShape(step, _view);
        var longest = Served.Select(LengthTo).Append(0).Max();
        Holds(IsClose(Tree.Summary.Objective, longest), "Summary", $"{Tree.Summary} should have {longest}");
        if (Tree.Spec.Bandwidth > 0)
        {
            return;
        }

        var tolerance = step.Old is null ? 0 : Tree.Spec.Tolerance;
        Holds(Tree.Waiting.All(node => !shortest.ContainsKey(node.Node)), "Nobody waits needlessly", "one has a path");
        foreach (var node in Served)
        {
            Holds(IsNear(node, LengthTo(node)), "Optimal", $"{node} is {LengthTo(node)} away, not {shortest[node]}");
        }

        if (step is { MustBeCalm: true, Old: { } old })
        {
            // With a tolerance, a good path may have to move for a receiver whose path is new.
            var usable = _view.Usable.ToHashSet();
            var good = Served.Where(node => old.IsAttached(node) && SourceView.PathTo(node, old) is var path
                && path.TrueForAll(usable.Contains) && IsNear(node, _view.LengthOf(path), rounding: 1e-14)).ToList();
            var kept = good.SelectMany(node => SourceView.PathTo(node, old)).ToHashSet();
            var beside = _view.Distances(usable.Where(way => kept.All(held => held.To != way.To)).Concat(kept));
            var mustStay = tolerance == 0 || Served.All(node => IsNear(node, beside[node], rounding: 1e-14));
            Holds(!mustStay || kept.IsSubsetOf(Tree.Attached.Select(Direction.Of)), "Calm", "a good path has moved");
        }

        bool IsNear(string node, double length, double rounding = 1e-9) =>
            length <= shortest[node] * (1 + tolerance) * (1 + rounding);
    }

    private double LengthTo(string node) => _view.LengthOf(SourceView.PathTo(node, Tree));
}
