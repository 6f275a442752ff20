using NetDaemon.Engine.Healing;
using NetDaemon.Engine.Kinds;
using NetDaemon.Engine.Model;
using NetDaemon.Engine.Trees;
using NetDaemon.Storage.V1;
using NetDaemon.V1;

namespace NetDaemon.Engine.Transactions;

/// <summary>
/// Runs the keepers of one network. After a request's events are made, it lets the trees that can be affected react,
/// and collects their deltas in the order of their names. Trees that share something first settle that among them.
/// </summary>
internal sealed class Reactor(Topology topology, TreeSet trees)
{
    private SharedWork _shared = new();
    private Reservations? _reservations;
    private bool _hasKeepers;
    private bool _hasAllKeepers;

    private Reservations Reservations => _reservations ??= new Reservations(topology, WouldPreempt);

    /// <summary>
    /// Gives each tree a keeper. Only between requests, since a keeper starts from a tree that is valid.
    /// </summary>
    public void PrepareKeepers(CancellationToken cancellation)
    {
        _hasKeepers = true;
        for (var index = 0; !_hasAllKeepers && index < trees.Count; index++)
        {
            cancellation.ThrowIfCancellationRequested();
            var tree = trees[index];
            if (tree.Keeper is null)
            {
                tree.Keeper = NewKeeper(tree, cancellation);
                Reservations.Resume(tree);
            }
        }

        _hasAllKeepers = true;
    }

    /// <summary>For when the trees have changed without their keepers, or a keeper was interrupted.</summary>
    public void DropKeepers()
    {
        if (_hasKeepers)
        {
            (_hasKeepers, _hasAllKeepers, _shared) = (false, false, new SharedWork());
            _reservations = null;
            foreach (var tree in trees)
            {
                (tree.Keeper, tree.Room) = (null, null);
            }
        }
    }

    /// <summary>The shared caches, for a keeper that moves nodes between requests.</summary>
    public SharedWork SharedBetweenRequests(Limits limits)
    {
        _shared.Follow(new RequestChanges(topology), limits);
        return _shared;
    }

    /// <summary>Adds a delta for each tree that the request deleted or changed, and the homes that changed.</summary>
    public void React(Commit commit, MoveCause cause, RequestBudget budget)
    {
        var deltas = commit.Trees;
        foreach (var name in trees.HasDeletions ? trees.Deleted() : [])
        {
            deltas.Add(new TreeDelta { Tree = name, Deleted = true });
        }

        var changes = new RequestChanges(topology);
        _shared.Follow(changes, budget.Limits);
        if (trees.HasDeletions)
        {
            Reservations.RemoveDeleted(trees);
        }

        // A request that leaves the topology alone concerns only the trees that it names.
        var touched = changes.IsEmpty ? trees.Touched() : null;
        var settlement = Reservations.IsEmpty ? null : NewSettlement(changes, budget);
        for (var index = 0; index < (touched?.Length ?? trees.Count); index++)
        {
            var tree = touched?[index] ?? trees[index];
            if (tree.IsChanged && (tree.Keeper is null || tree.Keeper.Partner != trees.PartnerOf(tree)))
            {
                // The tree has gained or lost its partner.
                tree.Keeper = NewKeeper(tree, budget.Cancellation);
            }

            if (touched is null && !tree.IsChanged && !tree.Keeper!.IsAffectedBy(changes))
            {
                continue;
            }

            if (Settlement.Concerns(tree))
            {
                (settlement ??= NewSettlement(changes, budget)).Add(tree);
            }
            else
            {
                React(tree, changes, budget);
                Report(tree, commit, cause, budget);
            }
        }

        if (settlement?.Run() is { Count: > 0 } settled)
        {
            foreach (var tree in settled.OrderBy(tree => tree.Name, StringComparer.Ordinal))
            {
                Report(tree, commit, cause, budget);
                tree.Room?.WasPreempted = false;
            }

            var byName = deltas.OrderBy(delta => !delta.Deleted).ThenBy(delta => delta.Tree, StringComparer.Ordinal)
                .ToList();
            deltas.Clear();
            deltas.Add(byName);
        }

        for (var index = 0; index < deltas.Count && !budget.ListsPlacements; index++)
        {
            deltas[index].Changes.Clear();
        }
    }

    /// <summary>
    /// Runs only the keepers that can take their reaction back. The action does that, once the request is undone.
    /// </summary>
    public (Dictionary<string, TreeDelta?> Deltas, Action? Rewind) Rehearse(MoveCause cause, RequestBudget budget)
    {
        const int MostTrees = 16;
        var (changes, deltas) = (new RequestChanges(topology), new Dictionary<string, TreeDelta?>());
        Action? rewind = null;
        for (var index = 0; index < trees.Count && deltas.Count < MostTrees && !changes.IsEmpty; index++)
        {
            if (trees[index] is { Keeper: IRehearsingKeeper keeper, IsChanged: false } tree
                && keeper.MayRehearse(changes))
            {
                var commit = new Commit();
                trees.Touch(tree);
                rewind += keeper.Rehearse(changes);
                Report(tree, commit, cause, budget);
                deltas[tree.Name] = commit.Trees.SingleOrDefault();
            }
        }

        return (deltas, rewind);
    }

    private static void AddHomes(Tree tree, Commit commit, RequestBudget budget)
    {
        foreach (var homes in (ReadOnlySpan<Homes>)[tree.Homes, tree.InterimHomes])
        {
            if (homes.Changes(tree.Name) is { } changes)
            {
                commit.Homes.Add(changes);
                budget.Spend(changes.CalculateSize());
            }
        }
    }

    /// <summary>Both trees of a pair are kept by the kind of the second.</summary>
    private ITreeKeeper NewKeeper(Tree tree, CancellationToken cancellation) => trees.PartnerOf(tree) is { } partner
        ? ((IPairKind)TreeKinds.Of((tree.Definition.IsSecond ? tree : partner).Definition.Traits))
            .Resume(tree, partner, topology)
        : TreeKinds.Of(tree.Definition.Traits).Resume(tree, topology, cancellation);

    /// <summary>Wakes some trees on a copy of all that reserve, and sees whether any loses room.</summary>
    private bool WouldPreempt(List<Room> woken, CancellationToken cancellation)
    {
        var copies = trees.Fork(name => trees.Find(name)!.Room is not null);
        var trial = new Reactor(topology, copies) { _shared = _shared };
        trial.PrepareKeepers(cancellation);
        var settlement =
            trial.NewSettlement(new RequestChanges(topology), new RequestBudget(Limits.None, [], cancellation));
        foreach (var copy in woken.Select(room => copies.Find(room.Tree.Name)!))
        {
            copy.Room!.IsWoken = true;
            settlement.Add(copy);
        }

        return settlement.Run().Any(tree => tree.Room!.WasPreempted);
    }

    private Settlement NewSettlement(RequestChanges changes, RequestBudget budget) =>
        new(Reservations, changes, trees, tree => React(tree, changes, budget));

    private void React(Tree tree, RequestChanges changes, RequestBudget budget)
    {
        budget.Cancellation.ThrowIfCancellationRequested();
        if (tree.PreviousDefinition is null)
        {
            budget.BeforeNewTree(topology.NodeCount);
        }

        try
        {
            tree.SetFigures(tree.Keeper!.React(changes, _shared, budget.Cancellation));
        }
        catch
        {
            trees.Touch(tree);
            throw;
        }
    }

    /// <summary>Adds what has changed in a tree that has reacted for the last time.</summary>
    private void Report(Tree tree, Commit commit, MoveCause cause, RequestBudget budget)
    {
        try
        {
            Detours.Follow(tree, cause, topology);
            var delta = tree.MakeDelta(topology, budget);
            if (delta is not null || tree.IsChanged)
            {
                trees.Touch(tree);
            }

            if (delta is not null)
            {
                commit.Trees.Add(delta);
            }
        }
        catch
        {
            trees.Touch(tree);
            throw;
        }

        if (tree.HasNewHomes && budget.ListsPlacements)
        {
            AddHomes(tree, commit, budget);
        }
    }
}
