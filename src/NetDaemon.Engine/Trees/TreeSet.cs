using NetDaemon.Engine.Topologies;
using NetDaemon.V1;

namespace NetDaemon.Engine.Trees;

/// <summary>
/// One network's trees, by name. Changes gather until <see cref="Commit"/> or <see cref="Rollback"/>.
/// </summary>
internal sealed class TreeSet
{
    private readonly SortedList<string, Tree> _trees = new(StringComparer.Ordinal);

    // What each name held before this request created or deleted a tree under it.
    private readonly SortedDictionary<string, Tree?> _replaced = new(StringComparer.Ordinal);
    private readonly List<Tree> _touched = [];
    private bool _hasKeepers;
    private bool _keepersReady;

    public int Count => _trees.Count;

    /// <summary>Whether this request has deleted a tree.</summary>
    public bool HasDeletions => _replaced.Count > 0 && _replaced.Values.Any(old => old is not null);

    public SharedWork Shared { get; private set; } = new();

    public IEnumerator<Tree> GetEnumerator() => _trees.Values.GetEnumerator();

    public Tree? Find(string name) => _trees.GetValueOrDefault(name);

    public Tree Require(string field, string name) => Find(name) ?? throw (name.Length == 0
        ? RejectedException.Invalid(field, name, "must not be empty")
        : RejectedException.NotFound(field, name, "there is no such tree"));

    public void Add(Tree tree)
    {
        _replaced.TryAdd(tree.Name, null);
        _trees.Add(tree.Name, tree);
        _touched.Add(tree);
    }

    public void Remove(Tree tree)
    {
        _replaced.TryAdd(tree.Name, tree);
        _trees.Remove(tree.Name);
    }

    public void Redefine(Tree tree, TreeDefinition definition)
    {
        if (definition != tree.Definition)
        {
            tree.Definition = definition;
            _touched.Add(tree);
        }
    }

    /// <summary>
    /// Gives each tree a keeper. Only between requests, since a keeper starts from a tree that is valid.
    /// </summary>
    public void PrepareKeepers(Topology topology, CancellationToken cancellation)
    {
        _hasKeepers = true;
        for (var index = 0; !_keepersReady && index < Count; index++)
        {
            cancellation.ThrowIfCancellationRequested();
            var tree = _trees.GetValueAtIndex(index);
            tree.Keeper ??= TreeKinds.Of("spec", tree.Definition.Spec).Resume(tree, topology, Shared);
        }

        _keepersReady = true;
    }

    /// <summary>For when the trees have changed behind their keepers' backs.</summary>
    public void DropKeepers()
    {
        if (_hasKeepers)
        {
            (_hasKeepers, _keepersReady, Shared) = (false, false, new SharedWork());
            foreach (var tree in this)
            {
                tree.Keeper = null;
            }
        }
    }

    /// <summary>Lets every tree react to the request, and adds a delta for each that changed.</summary>
    public void React(Topology topology, IList<TreeDelta> deltas, RequestBudget budget)
    {
        if (_replaced.Count > 0)
        {
            foreach (var (name, _) in _replaced.Where(old => old.Value is not null && Find(old.Key) is null))
            {
                deltas.Add(new TreeDelta { Tree = name, Deleted = true });
            }
        }

        Shared.Follow(budget);
        for (var index = 0; index < Count; index++)
        {
            var tree = _trees.GetValueAtIndex(index);
            try
            {
                if (tree.React(topology, budget) is { } delta)
                {
                    deltas.Add(delta);
                    _touched.Add(tree);
                }
                else if (tree.Seats.Changed.Count > 0)
                {
                    _touched.Add(tree);
                }
            }
            catch
            {
                _touched.Add(tree);
                throw;
            }
        }

        for (var index = 0; index < deltas.Count && !budget.ListsPlacements; index++)
        {
            deltas[index].Changes.Clear();
        }
    }

    public void Install(TreeDelta delta, Topology topology)
    {
        if (!delta.Deleted)
        {
            var tree = Require("tree", delta.Tree);
            _touched.Add(tree);
            tree.Install(delta, topology);
        }
    }

    public void Commit()
    {
        _touched.ForEach(tree => tree.Commit());
        _touched.Clear();
        _replaced.Clear();
    }

    public void Rollback()
    {
        foreach (var (name, old) in _replaced)
        {
            _trees.Remove(name);
            if (old is not null)
            {
                _trees.Add(name, old);
            }
        }

        _touched.RemoveAll(tree => tree.PreviousDefinition is null);
        _touched.ForEach(tree => tree.Rollback());
        Commit();
    }

    public TreeSet Fork(Func<string, bool> wanted)
    {
        var fork = new TreeSet();
        foreach (var (name, tree) in _trees)
        {
            if (wanted(name))
            {
                fork._trees.Add(name, tree.Fork());
            }
        }

        return fork;
    }
}
