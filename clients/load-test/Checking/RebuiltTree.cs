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

    private readonly List<Seat> _changed = [];
    private long _stamp;
    private int _attached;

    public Dictionary<string, Seat> Seats { get; } = [];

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

        topology.Touched.ForEach(node => Seats.GetValueOrDefault(node)?.Weigh(DemandOf(node)));
        _changed.ForEach(CheckChanged);
        topology.Touched.ForEach(Check);
        if (Summary.Attached != _attached || Summary.Unattached != Seats.Count - _attached)
        {
            throw Promise.Broken(Promise.Summary, $"{_attached} of {Seats.Count} nodes are attached, unlike {Summary}");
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
            cost += Seats.GetValueOrDefault(node) is { Parent: not null } seat ? topology.CostOfUplink(seat) : 0;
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

    protected bool UplinkWorks(Seat seat) => seat.Link.Length == 0
        ? Spec.Capacitated is not null && topology.HasImplicitLink(seat.Node, seat.Parent!.Node)
        : topology.Links.TryGetValue(seat.Link, out var link) && MayUse(link, seat.Parent!.Node)
            && ((link.A, link.B) == (seat.Node, seat.Parent.Node) || (link.B, link.A) == (seat.Node, seat.Parent.Node));

    /// <summary>What the tree's kind asks of one node of the network, which may have no seat.</summary>
    protected abstract void Check(string node, Seat? seat);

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
            var seat = Seats.GetValueOrDefault(change.Node) ?? (Seats[change.Node] = new Seat(change.Node));
            var parent = Seats.GetValueOrDefault(change.Parent);
            var attaches = change.State == PlacementState.Attached;
            var fault = seat.Stamp > before ? "is its node's second change"
                : change.PreviousParent != (seat.Parent?.Node ?? "") ? "names the wrong previous parent"
                : attaches && _changed is [.., { IsAttached: false }] ? "follows a change that detaches"
                : change.Parent.Length > 0 && !(attaches && parent is { IsAttached: true }) ? "has no attached parent"
                : null;
            Place(fault is null ? seat : throw Promise.Broken(Promise.Safe, $"{change} {fault}"), parent, change);
        }
    }

    private void Place(Seat seat, Seat? parent, Placement change)
    {
        var attaches = change.State == PlacementState.Attached;
        Moves += seat.Parent is not null && parent is not null && seat.Parent != parent ? 1 : 0;
        _attached += (attaches ? 1 : 0) - (seat.IsAttached ? 1 : 0);
        (seat.IsAttached, seat.Link, seat.Stamp) = (attaches, change.Link, ++_stamp);
        seat.HangFrom(parent);
        seat.Weigh(DemandOf(seat.Node));
        _changed.Add(seat);
        if (change.State == PlacementState.Removed)
        {
            Seats.Remove(seat.Node);
        }
    }

    private void CheckChanged(Seat seat)
    {
        if (!seat.IsAttached && seat.Children > 0)
        {
            throw Promise.Broken(Promise.Valid, $"{seat.Node} has children, and is not attached");
        }

        for (var above = seat.Parent; above is not null; above = above.Parent)
        {
            if (above.Stamp > seat.Stamp)
            {
                throw Promise.Broken(Promise.Safe, $"{seat.Node} changes before its ancestor {above.Node}");
            }
        }

        Check(seat.Node);
    }

    private void Check(string node)
    {
        var (site, seat) = (topology.Sites.GetValueOrDefault(node), Seats.GetValueOrDefault(node));
        var fault = seat is null ? null
            : site is null ? "is in the tree, and not in the network"
            : seat.IsAttached && site.IsDown ? "is attached, and down"
            : seat.Parent is not null && !UplinkWorks(seat) ? $"has no usable link to its parent {seat.Parent.Node}"
            : null;
        if (fault is not null)
        {
            throw Promise.Broken(Promise.Valid, $"{node} {fault}");
        }

        if (site is not null)
        {
            Check(node, seat);
        }
    }
}
