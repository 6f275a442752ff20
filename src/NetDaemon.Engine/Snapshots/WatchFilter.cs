using NetDaemon.Engine.Model;
using NetDaemon.V1;

namespace NetDaemon.Engine.Snapshots;

/// <summary>The part of a network that one subscriber asked for.</summary>
/// <param name="Trees">Null for all.</param>
/// <param name="Node">Null for all.</param>
internal sealed record WatchFilter(HashSet<string>? Trees, string? Node, bool IncludeEvents)
{
    public static WatchFilter Everything { get; } = new(null, null, true) { WithCauses = true };

    public bool WithCauses { get; init; }

    /// <summary>The node whose own links the subscriber gets, and the marks on planned moves; null for none.</summary>
    public string? Router => WithCauses ? Node : null;

    public bool Narrows => Trees is not null || Node is not null;

    public static WatchFilter Of(WatchRequest request)
    {
        foreach (var tree in request.Trees)
        {
            Require.Name("trees", tree);
        }

        if (request.Node.Length > 0)
        {
            Require.Id("node", request.Node);
        }

        return new WatchFilter(
            request.Trees.Count > 0 ? request.Trees.ToHashSet() : null,
            request.Node.Length > 0 ? request.Node : null,
            request.IncludeEvents)
        {
            WithCauses = request.WithCauses,
        };
    }

    /// <summary>Whether a delta matters to the watch of any node.</summary>
    public static bool ConcernsEveryNode(TreeDelta delta) =>
        delta.Spec is not null
            || delta.UpdatedSpec is not null
            || delta.Deleted
            || delta.Members is { AddRoots.Count: > 0 } or { RemoveRoots.Count: > 0 };

    /// <summary>The nodes whose watches a delta matters to, some more than once.</summary>
    public static IEnumerable<string> NodesConcernedBy(TreeDelta delta)
    {
        foreach (var change in delta.Changes)
        {
            yield return change.Node;
            yield return change.Parent;
            yield return change.PreviousParent;
        }

        foreach (var role in delta.Members is null ? [] : Role.All)
        {
            foreach (var node in role.Added(delta.Members!).Concat(role.Removed(delta.Members!)))
            {
                yield return node;
            }
        }
    }

    public bool Wants(string tree) => Trees?.Contains(tree) ?? true;

    /// <summary>What the subscriber gets of a delta; null for nothing. The delta itself is not changed.</summary>
    public TreeDelta? Narrow(TreeDelta delta)
    {
        if (!Wants(delta.Tree) || Node is null)
        {
            return Wants(delta.Tree) ? delta : null;
        }

        var narrow = new TreeDelta
        {
            Tree = delta.Tree,
            Summary = delta.Summary,
            Deleted = delta.Deleted,
            Spec = delta.Spec is null ? null : Narrow(delta.Spec),
            UpdatedSpec = delta.UpdatedSpec,
            Members = delta.Members is null ? null : Narrow(delta.Members),
            Changes =
            {
                delta.Changes.Where(change =>
                    change.Node == Node || change.Parent == Node || change.PreviousParent == Node),
            },
        };
        return narrow is { Changes: [], Spec: null, UpdatedSpec: null, Members: null, Deleted: false } ? null : narrow;
    }

    private TreeSpec Narrow(TreeSpec spec)
    {
        var narrow = Role.WithoutLists(spec);
        foreach (var role in Role.All)
        {
            role.ListIn(narrow)?.Add(Narrow(role, role.ListIn(spec)!));
        }

        return narrow;
    }

    private Membership? Narrow(Membership change)
    {
        var narrow = new Membership { Tree = change.Tree };
        foreach (var role in Role.All)
        {
            role.Added(narrow).Add(Narrow(role, role.Added(change)));
            role.Removed(narrow).Add(Narrow(role, role.Removed(change)));
        }

        return Role.All.Any(role => role.Added(narrow).Count + role.Removed(narrow).Count > 0) ? narrow : null;
    }

    // A router needs every root, to know where its traffic may end.
    private IEnumerable<string> Narrow(Role role, IEnumerable<string> nodes) =>
        role == Role.Roots ? nodes : nodes.Where(node => node == Node);
}
