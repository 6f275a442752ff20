using NetDaemon.Engine.Healing;
using NetDaemon.Engine.Kinds;
using NetDaemon.Engine.Model;
using NetDaemon.Engine.Trees;
using NetDaemon.Storage.V1;
using NetDaemon.V1;

namespace NetDaemon.Engine.Transactions;

/// <summary>
/// Runs the keepers of one network. After a request's events are made, it lets the trees that can be affected react,
/// in the order of their names, and collects their deltas.
/// </summary>
internal sealed class Reactor(Topology topology, TreeSet trees)
{
    private SharedWork _shared = new();
    private bool _hasKeepers;
    private bool _hasAllKeepers;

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
            tree.Keeper ??= TreeKinds.Of(tree.Definition.Traits).Resume(tree, topology, cancellation);
        }

        _hasAllKeepers = true;
    }

    /// <summary>For when the trees have changed without their keepers, or a keeper was interrupted.</summary>
    public void DropKeepers()
    {
        if (_hasKeepers)
        {
            (_hasKeepers, _hasAllKeepers, _shared) = (false, false, new SharedWork());
            foreach (var tree in trees)
            {
                tree.Keeper = null;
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

        // A request that leaves the topology alone concerns only the trees that it names.
        var touched = changes.IsEmpty ? trees.Touched() : null;
        for (var index = 0; index < (touched?.Length ?? trees.Count); index++)
        {
            var tree = touched?[index] ?? trees[index];
            var mustReact = touched is not null || tree.IsChanged || tree.Keeper!.IsAffectedBy(changes);
            if (mustReact && React(tree, changes, cause, budget) is { } delta)
            {
                deltas.Add(delta);
            }

            if (tree.HasNewHomes && budget.ListsPlacements)
            {
                AddHomes(tree, commit, budget);
            }
        }

        for (var index = 0; index < deltas.Count && !budget.ListsPlacements; index++)
        {
            deltas[index].Changes.Clear();
        }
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

    private TreeDelta? React(Tree tree, RequestChanges changes, MoveCause cause, RequestBudget budget)
    {
        budget.Cancellation.ThrowIfCancellationRequested();
        if (tree.PreviousDefinition is null)
        {
            budget.BeforeNewTree(topology.NodeCount);
        }

        try
        {
            tree.SetFigures(tree.Keeper!.React(changes, _shared, budget.Cancellation));
            Detours.Follow(tree, cause, topology);
            var delta = tree.MakeDelta(topology, budget);
            if (delta is not null || tree.IsChanged)
            {
                trees.Touch(tree);
            }

            return delta;
        }
        catch
        {
            trees.Touch(tree);
            throw;
        }
    }
}
