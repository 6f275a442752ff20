using NetDaemon.V1;
using static NetDaemon.Testing.Promises.Promise;

namespace NetDaemon.Testing.Promises;

/// <summary>The promises of bottleneck, eccentricity and farthest trees.</summary>
internal sealed class MulticastPromises(TreeStep step)
{
    private readonly MulticastView _view = new(step.After, step.After.Specs[step.Tree.Spec.Name]);

    private TreeMirror Tree => step.Tree;

    private TreeSpec Spec => Tree.Spec;

    private bool HasOptimalPaths =>
        Spec is
        {
            Tolerance: 0,
            Bottleneck.Algorithm: BottleneckAlgorithm.Unspecified or BottleneckAlgorithm.Georgiadis,
        };

    public static void Check(TreeStep step) => new MulticastPromises(step).Check();

    private void Check()
    {
        CheckWaiting();
        if (_view.Served.Count == 0)
        {
            Holds(
                !Tree.Attached.Any() && Tree.Summary.Objective == 0, "Optimal", "a tree without a source is not empty");
            return;
        }

        var roots = Tree.Attached.Where(top => top.Parent.Length == 0).Select(top => top.Node).ToList();
        Holds(
            roots is [var root] && (Spec.Eccentricity is not null || root == _view.Sources[0]), "Valid", "wrong roots");
        var optimum = _view.Optimum();
        var limit = !_view.IsMaximised ? optimum * (1 + Spec.Tolerance)
            : Spec.Tolerance < 1 ? optimum * (1 - Spec.Tolerance)
            : 0;
        CheckOptimal(step.Old is null ? optimum : limit);
        if (step is { MustBeCalm: true, Old: not null })
        {
            CheckCalm(Spec.Eccentricity is null ? GoodPaths(step.Old, limit) : GoodTree(step.Old, limit));
        }
    }

    private void CheckOptimal(double limit)
    {
        var (penalty, attached) = (_view.PenaltyOf(LinksOf(Tree.Attached)), Tree.Attached.Count());
        Holds(IsSame(Tree.Summary.Objective, Math.Abs(penalty)), "Summary", $"{Tree.Summary} should have {penalty}");
        Holds(penalty <= limit || IsSame(penalty, limit), "Optimal", $"the objective is {penalty}, beyond {limit}");
        Holds(Pruned(Tree.Attached).Count == attached, "Optimal", "a leaf, or a root with one child, is no member");
        Holds(!HasOptimalPaths || WithOptimalPaths(Tree.Attached).Count() == attached, "Optimal", "some path is not");
    }

    private void CheckCalm(IEnumerable<Placement> good)
    {
        foreach (var placement in good)
        {
            Holds(placement.Equals(Tree.Placements.GetValueOrDefault(placement.Node)), "Calm", $"{placement} moved");
        }
    }

    private void CheckWaiting()
    {
        Holds(_view.Served.All(Tree.IsAttached), "Nobody waits needlessly", "a member that can be served is not");
        Holds(Tree.Waiting.Select(waiting => waiting.Node).ToHashSet().SetEquals(_view.Members.Except(_view.Served)),
            "Whole", "the waiting nodes are not the members that cannot be served");
        foreach (var waiting in Tree.Waiting)
        {
            var old = step.Old?.Placements.GetValueOrDefault(waiting.Node);
            var reason = old is { State: PlacementState.Unattached } ? old.Reason
                : step.After.IsUp(waiting.Node) ? UnattachedReason.NoPath
                : UnattachedReason.NodeDown;
            Holds(waiting.Reason == reason, "Reason", $"{waiting.Node} waits for {reason}, not {waiting.Reason}");
        }
    }

    /// <summary>The old paths to served members that still work, and are good enough.</summary>
    private IEnumerable<Placement> GoodPaths(TreeMirror old, double limit)
    {
        var good = HasOptimalPaths
            ? WithOptimalPaths(Working(old)).ToHashSet()
            : [.. _view.Bottlenecks(Downwards(Working(old)))
                .Where(node => node.Value <= limit)
                .Select(node => node.Key)];
        var kept = _view.Served.Where(member => old.IsAttached(member) && old.WayUp(member).All(good.Contains));
        return kept.SelectMany(old.WayUp).Select(node => old.Placements[node]);
    }

    /// <summary>What the served members need of the old tree, if that joins them all and is good enough.</summary>
    private List<Placement> GoodTree(TreeMirror old, double limit)
    {
        var pruned = Pruned(Working(old));
        var isWhole = pruned.Count(top => top.Parent.Length == 0) == 1
            && _view.Served.IsSubsetOf(pruned.Select(held => held.Node));
        return isWhole && _view.PenaltyOf(LinksOf(pruned)) <= limit * (1 + 1e-12) ? pruned : [];
    }

    /// <summary>The old nodes that are up. One whose link no longer works has no parent.</summary>
    private IEnumerable<Placement> Working(TreeMirror old) => old.Attached
        .Where(placement => step.After.IsUp(placement.Node))
        .Select(placement => TreePromises.IsUsable(placement, Spec, step.After) ? placement : Orphaned(placement));

    private static Placement Orphaned(Placement placement) => new(placement) { Parent = "", Link = "" };

    private IEnumerable<string> WithOptimalPaths(IEnumerable<Placement> placements)
    {
        var best = _view.Bottlenecks();
        return _view.Bottlenecks(Downwards(placements))
            .Where(node => node.Value == best[node.Key]).Select(node => node.Key);
    }

    /// <summary>Without the nodes that lie between no two served members.</summary>
    private List<Placement> Pruned(IEnumerable<Placement> placements)
    {
        var left = placements.ToList();
        while (left.Find(node => !_view.Served.Contains(node.Node)
            && left.Count(child => child.Parent == node.Node) + (node.Parent.Length > 0 ? 1 : 0) <= 1) is { } spare)
        {
            left.Remove(spare);
            left = left.ConvertAll(child => child.Parent == spare.Node ? Orphaned(child) : child);
        }

        return left;
    }

    private Link[] LinksOf(IEnumerable<Placement> placements) =>
        [.. placements.Where(held => held.Parent.Length > 0).Select(held => step.After.Links[held.Link])];

    private Link[] Downwards(IEnumerable<Placement> placements) =>
    [
        .. placements.Where(placement => placement.Parent.Length > 0).Select(placement =>
            new Link(step.After.Links[placement.Link]) { A = placement.Parent, B = placement.Node, Directed = true }),
    ];

    private static bool IsSame(double one, double other) =>
        one == other || (double.IsFinite(one) && IsClose(one, other));
}
