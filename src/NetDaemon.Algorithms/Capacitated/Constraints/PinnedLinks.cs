using NetDaemon.Algorithms.Capacitated.State;

namespace NetDaemon.Algorithms.Capacitated.Constraints;

/// <summary>
/// A usable pin with one end attached is in the tree. Unlike the other rules this one asks for links, so refusing
/// places cannot keep it: the repair puts the pins in.
/// </summary>
internal sealed class PinnedLinks(ConstraintSet constraints) : Constraint
{
    public override BlockedBy Name => BlockedBy.Pinned;

    public override bool AllowsTakeOver(Clusters clusters, int node, Hop toRoot, Hop toMember) =>
        !constraints.Limits.Pins.Joins(clusters.TopOf(toMember.To), clusters.RootOf(toMember.To));

    public override Violation? FirstViolation(INetworkView network, IReadOnlyList<Branch> branches)
    {
        var places = new Dictionary<int, (int Parent, int Hops)>();
        foreach (var (node, uplink, _) in branches.Reverse())
        {
            places[node] = (uplink.To, places.GetValueOrDefault(uplink.To).Hops + 1);
        }

        var layout = new PinLayout(
            network, constraints, Joins, node => places.TryGetValue(node, out var place) ? place.Hops : int.MaxValue);
        foreach (var (a, b) in layout.Usable.All.Where(pin => !Joins(pin.A, pin.B)))
        {
            if ((IsAttached(a) && IsAttached(b)) || ((IsAttached(a) || IsAttached(b)) && layout.Held.Joins(a, b)))
            {
                return new Violation(network.IsRoot(a) ? b : a, "has a pinned link that the tree lacks");
            }
        }

        return null;

        bool IsAttached(int node) => network.IsRoot(node) || places.ContainsKey(node);

        bool Joins(int a, int b) => HangsFrom(a, b) || HangsFrom(b, a);

        bool HangsFrom(int node, int parent) => places.TryGetValue(node, out var place) && place.Parent == parent;
    }
}
