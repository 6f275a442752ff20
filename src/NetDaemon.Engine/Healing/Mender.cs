using NetDaemon.Engine.Trees;

namespace NetDaemon.Engine.Healing;

/// <summary>Decides when each of a network's pairs takes its next step.</summary>
internal sealed class Mender(TreeSet trees)
{
    private const int PairsAtOnce = 64;

    // Routers install one step before the next comes, and a busy network is not searched after every request.
    private static readonly TimeSpan BetweenSteps = TimeSpan.FromMilliseconds(200);

    /// <summary>Null where nothing is to be done before the next commit. Linear in the number of trees.</summary>
    public TimeSpan? Due(ulong revision, TimeSpan now) => Waiting(revision).Min(tree =>
        tree.Keeper is IPairKeeper keeper && keeper.NextStepAt > now ? keeper.NextStepAt : (TimeSpan?)now);

    /// <summary>Looks at the pairs that are due, those that have waited longest first. True if any has moved.</summary>
    public bool MendDue(ulong revision, TimeSpan now, SharedWork shared, CancellationToken cancellation)
    {
        var due = Waiting(revision).Select(tree => (Tree: tree, Keeper: (IPairKeeper)tree.Keeper!))
            .Where(pair => pair.Keeper.NextStepAt <= now).OrderBy(pair => pair.Keeper.NextStepAt).Take(PairsAtOnce);
        var hasMoved = false;
        foreach (var (tree, keeper) in due)
        {
            trees.Touch(tree);
            trees.Touch(keeper.Partner!);
            hasMoved |= keeper.TryStep(revision, shared, cancellation);
            keeper.NextStepAt = now + BetweenSteps;
        }

        return hasMoved;
    }

    /// <summary>A pair without keepers may have been left halfway by a restart.</summary>
    private IEnumerable<Tree> Waiting(ulong revision) => trees.All.Where(tree =>
        tree.Definition.IsSecond && (tree.Keeper is not IPairKeeper keeper || keeper.MayHaveStep(revision)));
}
