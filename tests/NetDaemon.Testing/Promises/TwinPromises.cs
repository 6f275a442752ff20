using static NetDaemon.Testing.Promises.Promise;

namespace NetDaemon.Testing.Promises;

/// <summary>The promises of a live-live pair, in one revision.</summary>
internal static class TwinPromises
{
    public static void Check(TreeStep first, TreeStep twin)
    {
        var view = new SourceView(first.After, first.Tree.Spec);
        var (usable, isRequest) = (view.Usable.ToHashSet(), first.Events.Count > 0);

        // A higher priority that waited may be woken in any revision, and take what else it needs.
        var mayYield = first.Tree.Spec is { Bandwidth: > 0 } spec
            && first.After.Specs.Values.Any(other => other.Bandwidth > 0 && other.Priority > spec.Priority);
        foreach (var step in (TreeStep[])[first, twin])
        {
            var (tree, distances) = (step.Tree, view.Distances(usable));
            SourceTreePromises.CheckShape(step, view);
            var links = tree.Attached.Where(held => held.Parent != "").Select(Direction.Of).ToList();
            Holds(usable.IsSupersetOf(links), "Valid", "a tree of a pair uses a directed link");
            Holds(IsClose(tree.Summary.Objective, view.LengthOf(links)), "Summary", $"{tree.Summary} is wrong");
            Holds(
                tree.Spec.Bandwidth > 0 || !tree.Waiting.Any(waiting => distances.ContainsKey(waiting.Node)),
                "Nobody waits needlessly",
                "a receiver of a pair has a path");
            foreach (var (receiver, path) in twin.Old is null ? [] : OldPaths(step, view))
            {
                var works = path.TrueForAll(way => usable.Contains(way) && !MayBeFull(step, way));
                Holds(isRequest || mayYield || tree.IsAttached(receiver), "Calm", $"upkeep lets {receiver} wait");
                Holds(!isRequest || !works || Keeps(step, receiver, path), "Calm", $"a path of {receiver} has moved");
            }
        }

        // Trees that hold each other's room go home at once.
        if (!isRequest && !mayYield && first.Tree.Spec is not { Bandwidth: > 0, Upkeep.Revert: true })
        {
            var moved = Moved(first, view).Intersect(Moved(twin, view)).FirstOrDefault();
            Holds(moved is null, "One path at a time", $"both paths of {moved} have moved");
        }
        else if (twin is { Old: null, Tree.Spec.Bandwidth: 0 })
        {
            CheckApart(first.After, first.Tree, twin.Tree);
        }
    }

    /// <summary>What holds once the daemon has had time to mend.</summary>
    public static void CheckApart(NetworkModel model, TreeMirror first, TreeMirror twin)
    {
        var sharing = SharingNeedlessly(model, first, twin).FirstOrDefault();
        Holds(sharing is null, "Maximally redundant", $"the paths of {sharing} in {first.Spec.Name} need not meet");
    }

    /// <summary>The receivers that can be reached without some node or link that both of their paths pass.</summary>
    public static IEnumerable<string> SharingNeedlessly(NetworkModel model, TreeMirror first, TreeMirror twin)
    {
        var view = new SourceView(model, first.Spec);
        return view.Receivers.Where(node => first.IsAttached(node) && twin.IsAttached(node)).Where(node =>
        {
            var (one, other) = (SourceView.PathTo(node, first), SourceView.PathTo(node, twin));
            return MeetNeedlessly(way => way.To) || MeetNeedlessly(way => way.Link);

            bool MeetNeedlessly(Func<Direction, string> partOf) => one.Select(partOf).Intersect(other.Select(partOf))
                .Any(shared => view.Distances(view.Usable.Where(way => partOf(way) != shared)).ContainsKey(node));
        });
    }

    // A link on which all trees would fit together is taken from none.
    private static bool MayBeFull(TreeStep step, Direction way) => step.Tree.Spec.Bandwidth > 0
        && step.After.Specs.Values.Sum(spec => spec.Bandwidth) + 1e-6 > step.After.Links[way.Link].Capacity;

    private static IEnumerable<(string Receiver, List<Direction> Path)> OldPaths(TreeStep step, SourceView view) =>
        from receiver in view.Receivers
        where step.Old!.IsAttached(receiver) && receiver != view.Source
        select (receiver, SourceView.PathTo(receiver, step.Old!));

    private static bool Keeps(TreeStep step, string receiver, List<Direction> path) =>
        step.Tree.IsAttached(receiver) && path.SequenceEqual(SourceView.PathTo(receiver, step.Tree));

    private static IEnumerable<string> Moved(TreeStep step, SourceView view) =>
        OldPaths(step, view).Where(old => !Keeps(step, old.Receiver, old.Path)).Select(old => old.Receiver);
}
