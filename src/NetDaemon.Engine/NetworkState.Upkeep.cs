using NetDaemon.Engine.Healing;
using NetDaemon.Engine.Model;
using NetDaemon.Engine.Trees;
using NetDaemon.Storage.V1;
using NetDaemon.V1;

namespace NetDaemon.Engine;

// The revisions that move nodes without an event.
internal sealed partial class NetworkState
{
    private readonly Mender _mender = new(trees);

    /// <inheritdoc cref="Healer.Due"/>
    public TimeSpan? RevertDue => _healer.Due;

    /// <inheritdoc cref="Mender.Due"/>
    public TimeSpan? MendDue => _mender.Due(Revision, Now);

    /// <summary>The keeper of a tree that a search may improve.</summary>
    public IImprovingKeeper ImprovingKeeperOf(string name, CancellationToken cancellation)
    {
        var tree = Trees.Require("tree", name);
        if (tree.Definition.Traits.IsExact)
        {
            throw RejectedException.Invalid(
                "tree", name, $"is not a {TreeTraits.OptimizableNames} tree, and the other kinds are always optimal");
        }

        PrepareKeepers(cancellation);
        return (IImprovingKeeper)tree.Keeper!;
    }

    /// <inheritdoc cref="RestoreTimes.SteadyFrom"/>
    public TimeSpan SteadyFrom(Tree tree, (int Node, SlotPlacement Placement)? place = null) =>
        _healer.Restores.SteadyFrom(tree, place);

    /// <summary>What chooses the searches for one of the trees whose kind is not exact.</summary>
    public ITreeUpkeep UpkeepOf(Tree tree, CancellationToken cancellation)
    {
        PrepareKeepers(cancellation);
        return ((IImprovingKeeper)tree.Keeper!).Upkeep;
    }

    /// <summary>
    /// Takes over the parts of a proposal that still improve a tree, as one revision. Null, and no revision, where no
    /// part does.
    /// </summary>
    public Commit? Adopt(string name, Proposal proposal, CancellationToken cancellation)
    {
        var keeper = ImprovingKeeperOf(name, cancellation);
        Trees.Touch(Trees.Find(name)!);
        var budget = new RequestBudget(Limits.None, [], cancellation);
        return Move(_ => keeper.TryAdopt(proposal, cancellation), MoveCause.Improvement, budget, proposal.Check);
    }

    /// <summary>Moves a tree with a tolerance to the optimum, if that is better and takes no more moves.</summary>
    public Commit? Tighten(string name, int mostMoves, RequestBudget budget)
    {
        var tree = Trees.Require("tree", name);
        PrepareKeepers(budget.Cancellation);
        Trees.Touch(tree);
        return Move(
            shared => ((ITolerantKeeper)tree.Keeper!).TryOptimum(mostMoves, shared, budget.Cancellation),
            MoveCause.Improvement,
            budget);
    }

    /// <summary>Ends the detours that can end <see cref="Now"/>, as one revision. Null where none does.</summary>
    public Commit? Revert(RequestBudget budget)
    {
        PrepareKeepers(budget.Cancellation);
        return Move(shared => _healer.RevertDue(shared, budget.Cancellation), MoveCause.Revert, budget);
    }

    /// <summary>Takes the next step of each pair that is due <see cref="Now"/>, as one revision.</summary>
    public Commit? Mend(RequestBudget budget)
    {
        PrepareKeepers(budget.Cancellation);
        return Move(shared => _mender.MendDue(Revision, Now, shared, budget.Cancellation), MoveCause.Mending, budget);
    }

    /// <summary>The one way in for moves without an event. The function says whether it made any.</summary>
    private Commit? Move(
        Func<SharedWork, bool> tryMoving, MoveCause cause, RequestBudget budget, Action<IList<TreeDelta>>? check = null)
    {
        bool hasMoved;
        IsWhole = false;
        try
        {
            hasMoved = tryMoving(_reactor.SharedBetweenRequests(budget.Limits));
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            Undo(keepersHaveReacted: true, budget.Limits.Memory);
            throw;
        }

        if (!hasMoved)
        {
            Undo(keepersHaveReacted: false, budget.Limits.Memory);
        }

        return hasMoved ? Transact(() => { }, cause, budget, check) : null;
    }
}
