using NetDaemon.V1;
using static NetDaemon.Testing.Promises.Promise;

namespace NetDaemon.Testing.Promises;

/// <summary>The promises of bottleneck, eccentricity and farthest trees.</summary>
internal sealed class MulticastPromises(TreeStep step)
{
    private readonly MulticastView _view = new(step.After, step.After.Specs[step.Tree.Spec.Name]);

    private TreeSpec Spec => step.Tree.Spec;

    private bool HasOptimalPaths =>
        Spec is { Tolerance: 0, Bottleneck.Algorithm: BottleneckAlgorithm.Unspecified or BottleneckAlgorithm.Georgiadis };

    public static void Check(TreeStep step) => new MulticastPromises(step).Check();

    private void Check()
    {
        var tree = step.Tree;
        CheckWaiting();
        if (_view.Served.Count == 0)
        {
            Holds(!tree.Attached.Any() && tree.Summary.Objective == 0, "Optimal", "no source is up, and the tree is not empty");
            return;
        }

        Holds(tree.Attached.Where(top => top.Parent.Length == 0).ToList() is [var root]
            && (Spec.Eccentricity is not null || root.Node == _view.Sources[0]), "Valid", "the tree has not one right root");
        Holds(Pruned(tree.Attached).Count == tree.Attached.Count(), "Optimal", "a leaf, or a root with one child, is no member");

        var (penalty, optimum) = (_view.PenaltyOf(LinksOf(tree.Attached)), _view.Optimum());
        var limit = !_view.IsMaximised ? optimum * (1 + Spec.Tolerance) : Spec.Tolerance < 1 ? optimum * (1 - Spec.Tolerance) : 0;
        Holds(IsSame(tree.Summary.Objective, Math.Abs(penalty)), "Summary", $"the objective is {penalty}, not as in {tree.Summary}");
        Holds(penalty <= limit || IsSame(penalty, limit), "Optimal", $"the objective is {penalty}, and {optimum} can be had");
        Holds(step.Old is not null || IsSame(penalty, optimum), "Optimal", $"the tree starts at {penalty}, not at {optimum}");
        Holds(!HasOptimalPaths || WithOptimalPaths(tree.Attached).Count() == tree.Attached.Count(), "Optimal", "some path is not");
        foreach (var placement in step.Old is null ? [] : Spec.Eccentricity is null ? GoodPaths(step.Old, limit) : GoodTree(step.Old, limit))
        {
            Holds(placement.Equals(tree.Placements.GetValueOrDefault(placement.Node)), "Calm", $"{placement} should have stayed");
        }
    }

    private void CheckWaiting()
    {
        Holds(_view.Served.All(step.Tree.IsAttached), "Nobody waits needlessly", "a member that can be served is not");
        Holds(step.Tree.Waiting.Select(waiting => waiting.Node).ToHashSet().SetEquals(_view.Members.Except(_view.Served)),
            "Whole", "the waiting nodes are not the members that cannot be served");
        foreach (var waiting in step.Tree.Waiting)
        {
            var reason = step.Old?.Placements.GetValueOrDefault(waiting.Node) is { State: PlacementState.Unattached } old ? old.Reason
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
            : [.. _view.Bottlenecks(Downwards(Working(old))).Where(node => node.Value <= limit).Select(node => node.Key)];
        var kept = _view.Served.Where(member => old.IsAttached(member) && old.WayUp(member).All(good.Contains));
        return kept.SelectMany(old.WayUp).Select(node => old.Placements[node]);
    }

    /// <summary>What the served members need of the old tree, if that joins them all and is good enough.</summary>
    private List<Placement> GoodTree(TreeMirror old, double limit)
    {
        var pruned = Pruned(Working(old));
        var isWhole = pruned.Count(top => top.Parent.Length == 0) == 1 && _view.Served.IsSubsetOf(pruned.Select(held => held.Node));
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
        return _view.Bottlenecks(Downwards(placements)).Where(node => node.Value == best[node.Key]).Select(node => node.Key);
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
        [.. placements.Where(placement => placement.Parent.Length > 0).Select(placement => step.After.Links[placement.Link])];

    private Link[] Downwards(IEnumerable<Placement> placements) =>
    [
        .. placements.Where(placement => placement.Parent.Length > 0).Select(placement =>
            new Link(step.After.Links[placement.Link]) { A = placement.Parent, B = placement.Node, Directed = true }),
    ];

    private static bool IsSame(double one, double other) => one == other || (double.IsFinite(one) && IsClose(one, other));
}
