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
        _constraints?.Audit(Nodes, IsUsable);
        var attached = Nodes.Values.Where(place => place.IsAttached).ToList();
        foreach (var waiting in Nodes.Values.Where(place => !place.IsAttached && Topology.IsUp(place.Node)))
        {
            var site = Topology.Sites[waiting.Node];
            var declared = site.Links.Where(link => MayUse(link, site.Id))
                .Select(link => (Parent: Nodes[site.Across(link)], Link: link.Id));
            var implied = (Topology.Network.Mesh && site.Demand <= LimitOver("") ? attached : [])
                .Where(place => Topology.HasImplicitLink(site.Id, place.Node))
                .Select(place => (Parent: place, Link: ""));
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

    protected override void Check(string node, TreeNode? place)
    {
        if (place is null)
        {
            throw Promise.Broken(Promise.Complete, $"{node} neither is attached nor waits");
        }

        if (place is { IsAttached: true, Parent: null } != (ListOf(Role.Roots).Contains(node) && Topology.IsUp(node)))
        {
            throw Promise.Broken(Promise.Valid, $"the roots that are up, and only they, have no parent: not so {node}");
        }

        if (Overloaded(place, 0) is { } full)
        {
            throw Promise.Broken(Promise.WithinCapacity, $"{full.Node} carries a demand of {full.Load / 1e6}");
        }

        _constraints?.Check(place);
    }

    private bool IsUsable(NodePair pin) => Topology.HasImplicitLink(pin.A, pin.B)
        || Topology.Sites[pin.A].LinksTo(pin.B).Any(link => MayUse(link, pin.A));

    /// <summary>In millionths.</summary>
    private double LimitOver(string link) => Math.Round(1e6 * (
        Settings.RespectLinkCapacity && Topology.Links.TryGetValue(link, out var declared)
            ? Math.Min(Settings.Capacity, declared.Capacity)
            : Settings.Capacity));

    /// <summary>The first node on the way up that could not carry so much more.</summary>
    private TreeNode? Overloaded(TreeNode place, long more)
    {
        while (place.Parent is not null && place.Load + more <= LimitOver(place.Link))
        {
            place = place.Parent;
        }

        return place.Parent is null ? null : place;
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
            if (Nodes.GetValueOrDefault(change.Node) is { Parent: { } parent } place && parent.Node != change.Parent
                && WayWorks(place) && ++moved > Settings.MoveBudget)
            {
                throw Promise.Broken(Promise.Calm, $"{change.Node} left {parent.Node}, though its way still worked");
            }
        }
    }

    private bool WayWorks(TreeNode place)
    {
        while (!_left.Contains(place.Node) && place.Parent is not null && UplinkWorks(place)
            && place.Load <= LimitOver(place.Link))
        {
            place = place.Parent;
        }

        return place.Parent is null && !_left.Contains(place.Node);
    }
}
