using NetDaemon.V1;
using Kind = NetDaemon.V1.Event.KindOneofCase;

namespace NetDaemon.LoadTest.Checking;

internal sealed class RebuiltCapacitatedTree(TreeSpec spec, Topology topology) : RebuiltTree(spec, topology)
{
    private readonly HashSet<string> _left = [];
    private TreeConstraints? _constraints;

    private CapacitatedTree Settings => Spec.Capacitated;

    public override void Step(TreeDelta? delta, IList<Event> events)
    {
        if ((delta?.Spec ?? delta?.UpdatedSpec) is { } settings)
        {
            _constraints = settings.Capacitated.Constraints is { } given ? new TreeConstraints(given, Topology) : null;
        }

        // A tree that reverts may go back in the revision of a repair, and any node gives way to a pin.
        if (delta is { Spec: null, UpdatedSpec: null, Members: null } && Settings.Heuristic != JoinHeuristic.Bsa
            && Spec.Upkeep is not { Revert: true } && _constraints is not { HasPins: true })
        {
            CheckCalm(delta, events);
        }

        base.Step(delta, events);
    }

    public override void Audit()
    {
        base.Audit();
        _constraints?.Audit(Seats, IsUsable);
        var attached = Seats.Values.Where(seat => seat.IsAttached).ToList();
        foreach (var waiting in Seats.Values.Where(seat => !seat.IsAttached && Topology.IsUp(seat.Node)))
        {
            var site = Topology.Sites[waiting.Node];
            var declared = site.Links.Where(link => MayUse(link, site.Id))
                .Select(link => (Parent: Seats[site.Across(link)], Link: link.Id));
            var implied = (Topology.Network.Mesh && site.Demand <= LimitOver("") ? attached : [])
                .Where(seat => Topology.HasImplicitLink(site.Id, seat.Node))
                .Select(seat => (Parent: seat, Link: ""));
            foreach (var (parent, link) in declared.Concat(implied))
            {
                if (parent.IsAttached && site.Demand <= LimitOver(link) && Overloaded(parent, site.Demand) is null
                    && _constraints?.SurelyAllow(site, parent, Topology.CostOf(link, site.Id, parent.Node)) != false)
                {
                    throw Promise.Broken(Promise.NobodyWaits, $"{site.Id} waits, and {parent.Node} has room for it");
                }
            }
        }
    }

    protected override void Check(string node, Seat? seat)
    {
        if (seat is null)
        {
            throw Promise.Broken(Promise.Complete, $"{node} neither is attached nor waits");
        }

        if (seat is { IsAttached: true, Parent: null } != (ListOf(Role.Roots).Contains(node) && Topology.IsUp(node)))
        {
            throw Promise.Broken(Promise.Valid, $"the roots that are up, and only they, have no parent: not so {node}");
        }

        if (Overloaded(seat, 0) is { } full)
        {
            throw Promise.Broken(Promise.WithinCapacity, $"{full.Node} carries a demand of {full.Load / 1e6}");
        }

        _constraints?.Check(seat);
    }

    private bool IsUsable(NodePair pin) => Topology.HasImplicitLink(pin.A, pin.B)
        || Topology.Sites[pin.A].LinksTo(pin.B).Any(link => MayUse(link, pin.A));

    /// <summary>In millionths.</summary>
    private double LimitOver(string link) => Math.Round(1e6 * (
        Settings.RespectLinkCapacity && Topology.Links.TryGetValue(link, out var declared)
            ? Math.Min(Settings.Capacity, declared.Capacity)
            : Settings.Capacity));

    /// <summary>The first seat on the way up that could not carry so much more.</summary>
    private Seat? Overloaded(Seat seat, long more)
    {
        while (seat.Parent is not null && seat.Load + more <= LimitOver(seat.Link))
        {
            seat = seat.Parent;
        }

        return seat.Parent is null ? null : seat;
    }

    /// <summary>Before the delta is installed. Optimize, and an update that may overload a cluster, go free.</summary>
    private void CheckCalm(TreeDelta delta, IList<Event> events)
    {
        if (events.Count == 0 || events.Any(change => change.KindCase is Kind.UpdateNode or Kind.UpdateLink))
        {
            return;
        }

        _left.Clear();
        _left.UnionWith(events.Where(change => change.Leave is not null).Select(change => change.Leave.Id));
        var moved = 0;
        foreach (var change in delta.Changes)
        {
            if (Seats.GetValueOrDefault(change.Node) is { Parent: { } parent } seat && parent.Node != change.Parent
                && WayWorks(seat) && ++moved > Settings.MoveBudget)
            {
                throw Promise.Broken(Promise.Calm, $"{change.Node} left {parent.Node}, though its way still worked");
            }
        }
    }

    private bool WayWorks(Seat seat)
    {
        while (!_left.Contains(seat.Node) && seat.Parent is not null && UplinkWorks(seat)
            && seat.Load <= LimitOver(seat.Link))
        {
            seat = seat.Parent;
        }

        return seat.Parent is null && !_left.Contains(seat.Node);
    }
}
