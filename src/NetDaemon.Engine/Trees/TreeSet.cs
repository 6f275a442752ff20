using NetDaemon.Engine.Model;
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

    public int Count => _trees.Count;

    /// <summary>Whether this request has deleted a tree.</summary>
    public bool HasDeletions => _replaced.Count > 0 && _replaced.Values.Any(old => old is not null);

    /// <summary>In the order of their names.</summary>
    public Tree this[int index] => _trees.GetValueAtIndex(index);

    /// <inheritdoc cref="this"/>
    public IEnumerable<Tree> All => _trees.Values;

    public IEnumerator<Tree> GetEnumerator() => _trees.Values.GetEnumerator();

    public Tree? Find(string name) => _trees.GetValueOrDefault(name);

    public Tree? PartnerOf(Tree tree) => tree.Definition.Partner is { } name ? Find(name) : null;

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

    /// <summary>Makes a tree part of this request's commit or rollback, before its placements are changed.</summary>
    public void Touch(Tree tree) => _touched.Add(tree);

    /// <summary>The trees that this request has touched and not deleted, by name.</summary>
    public Tree[] Touched() => _touched.Count < 2 && _replaced.Count == 0
        ? [.. _touched]
        : [.. _touched.Distinct().Where(tree => Find(tree.Name) == tree).OrderBy(tree => tree.Name, _trees.Comparer)];

    /// <summary>The names whose tree this request has deleted, and not created again, in order.</summary>
    public IEnumerable<string> Deleted() =>
        _replaced.Where(old => old.Value is not null && Find(old.Key) is null).Select(old => old.Key);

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
