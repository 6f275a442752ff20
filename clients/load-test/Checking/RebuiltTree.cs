using NetDaemon.V1;

namespace NetDaemon.LoadTest.Checking;

/// <summary>
/// One tree, rebuilt from its deltas and held to what every kind promises. <see cref="Step"/> looks only at what a
/// revision touched, and <see cref="Audit"/> at the whole.
/// </summary>
internal abstract class RebuiltTree(TreeSpec spec, Topology topology)
{
    private readonly HashSet<string>[] _lists =
        Array.ConvertAll(Role.All, role => new HashSet<string>(role.ListIn(spec) ?? []));

    private readonly List<TreeNode> _changed = [];
    private long _stamp;
    private int _attached;

    public Dictionary<string, TreeNode> Nodes { get; } = [];

    /// <summary>How often an attached node has got another parent.</summary>
    public long Moves { get; private set; }

    /// <summary>Its lists are not kept up; see <see cref="ListOf"/>.</summary>
    protected TreeSpec Spec { get; private set; } = spec;

    protected Topology Topology => topology;

    protected TreeSummary Summary { get; private set; } = new();

    /// <summary>Follows a revision whose events the topology has taken already.</summary>
    public virtual void Step(TreeDelta? delta, IList<Event> events)
    {
        _changed.Clear();
        if (delta is not null)
        {
            Install(delta);
        }

        topology.Touched.ForEach(node => Nodes.GetValueOrDefault(node)?.Weigh(DemandOf(node)));
        _changed.ForEach(CheckChanged);
        topology.Touched.ForEach(Check);
        if (Summary.Attached != _attached || Summary.Unattached != Nodes.Count - _attached)
        {
            throw Promise.Broken(Promise.Summary, $"{_attached} of {Nodes.Count} nodes are attached, unlike {Summary}");
        }

        if (delta?.UpdatedSpec is not null)
        {
            // New settings bear on every node.
            Audit();
        }
    }

    public virtual void Audit()
    {
        var cost = 0.0;
        foreach (var node in topology.Sites.Keys)
        {
            Check(node);
            cost += Nodes.GetValueOrDefault(node) is { Parent: not null } place ? topology.CostOfUplink(place) : 0;
        }

        if (!(Math.Abs(cost - Summary.Cost) <= 1e-6 * Math.Max(1, cost)))
        {
            throw Promise.Broken(Promise.Summary, $"the links cost {cost}, not {Summary.Cost}");
        }
    }

    protected HashSet<string> ListOf(Role role) => _lists[role.Index];

    /// <summary>Whether this tree may use a declared link, from one of its ends.</summary>
    protected bool MayUse(Link link, string from) =>
        !link.Down && topology.IsUp(link.A) && topology.IsUp(link.B)
        && (!link.Directed || (TreeTraits.Of(Spec).UsesDirectedLinks && link.A == from))
        && (Spec.Filter is not { } filter
            || (link.Capacity >= filter.MinCapacity && !filter.ExcludeTags.Any(link.Tags.Contains)));

    protected bool UplinkWorks(TreeNode place) => place.Link.Length == 0
        ? Spec.Capacitated is not null && topology.HasImplicitLink(place.Node, place.Parent!.Node)
        : topology.Links.TryGetValue(place.Link, out var link) && MayUse(link, place.Parent!.Node)
            && ((link.A, link.B) == (place.Node, place.Parent.Node)
                || (link.B, link.A) == (place.Node, place.Parent.Node));

    /// <summary>What the tree's kind asks of one node of the network, which need not be in the tree.</summary>
    protected abstract void Check(string node, TreeNode? place);

    private long DemandOf(string node) => topology.Sites.GetValueOrDefault(node)?.Demand ?? 0;

    private void Install(TreeDelta delta)
    {
        foreach (var role in delta.Members is null ? [] : Role.All)
        {
            ListOf(role).UnionWith(role.Added(delta.Members!));
            ListOf(role).ExceptWith(role.Removed(delta.Members!));
            topology.Touched.AddRange(role.Added(delta.Members!).Concat(role.Removed(delta.Members!)));
        }

        Spec = delta.UpdatedSpec ?? Spec;
        Summary = delta.Summary ?? throw Promise.Broken(Promise.Summary, "a delta has none");
        var before = _stamp;
        foreach (var change in delta.Changes)
        {
            var place = Nodes.GetValueOrDefault(change.Node) ?? (Nodes[change.Node] = new TreeNode(change.Node));
            var parent = Nodes.GetValueOrDefault(change.Parent);
            var attaches = change.State == PlacementState.Attached;
            var fault = place.Stamp > before ? "is its node's second change"
                : change.PreviousParent != (place.Parent?.Node ?? "") ? "names the wrong previous parent"
                : attaches && _changed is [.., { IsAttached: false }] ? "follows a change that detaches"
                : change.Parent.Length > 0 && !(attaches && parent is { IsAttached: true }) ? "has no attached parent"
                : null;
            Place(fault is null ? place : throw Promise.Broken(Promise.Safe, $"{change} {fault}"), parent, change);
        }
    }

    private void Place(TreeNode place, TreeNode? parent, Placement change)
    {
        var attaches = change.State == PlacementState.Attached;
        Moves += place.Parent is not null && parent is not null && place.Parent != parent ? 1 : 0;
        _attached += (attaches ? 1 : 0) - (place.IsAttached ? 1 : 0);
        (place.IsAttached, place.Link, place.Stamp) = (attaches, change.Link, ++_stamp);
        place.HangFrom(parent);
        place.Weigh(DemandOf(place.Node));
        _changed.Add(place);
        if (change.State == PlacementState.Removed)
        {
            Nodes.Remove(place.Node);
        }
    }

    private void CheckChanged(TreeNode place)
    {
        if (!place.IsAttached && place.Children > 0)
        {
            throw Promise.Broken(Promise.Valid, $"{place.Node} has children, and is not attached");
        }

        for (var above = place.Parent; above is not null; above = above.Parent)
        {
            if (above.Stamp > place.Stamp)
            {
                throw Promise.Broken(Promise.Safe, $"{place.Node} changes before its ancestor {above.Node}");
            }
        }

        Check(place.Node);
    }

    private void Check(string node)
    {
        var (site, place) = (topology.Sites.GetValueOrDefault(node), Nodes.GetValueOrDefault(node));
        var fault = place is null ? null
            : site is null ? "is in the tree, and not in the network"
            : place.IsAttached && site.IsDown ? "is attached, and down"
            : place.Parent is not null && !UplinkWorks(place) ? $"has no usable link to its parent {place.Parent.Node}"
            : null;
        if (fault is not null)
        {
            throw Promise.Broken(Promise.Valid, $"{node} {fault}");
        }

        if (site is not null)
        {
            Check(node, place);
        }
    }
}
