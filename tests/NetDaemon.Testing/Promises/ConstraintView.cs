using NetDaemon.Testing.Capacitated;
using NetDaemon.V1;

namespace NetDaemon.Testing.Promises;

/// <summary>
/// A capacitated tree's constraints, by brute force. A tree is given as each node's way to its parent.
/// </summary>
internal sealed class ConstraintView(CapacitatedView view)
{
    // Stands for any root, over a link that costs nothing and crosses nothing.
    private const string AnyRoot = "";

    private readonly Constraints _given = view.Settings.Constraints ?? new Constraints();

    public bool Any => _given.CalculateSize() > 0;

    /// <summary>In both directions.</summary>
    public List<(string From, string To)> UsablePins => field ??=
    [
        .. _given.Pinned.Where(pin => view.WaysFrom(pin.A).Exists(way => way.To == pin.B))
            .SelectMany(pin => new[] { (pin.A, pin.B), (pin.B, pin.A) }),
    ];

    public Dictionary<string, Way> UplinksOf(TreeMirror tree) => tree.Attached
        .Where(placement => placement.Parent.Length > 0).ToDictionary(placement => placement.Node, view.UplinkOf);

    /// <summary>The names of the rules that a tree breaks, its pins aside.</summary>
    /// <param name="added">Where given, the only nodes whose links may cross others.</param>
    public IEnumerable<string> Broken(Dictionary<string, Way> uplinks, IEnumerable<string>? added = null)
    {
        var ways = uplinks.Keys.ToDictionary(node => node, node => WayUp(node, uplinks));
        var children = uplinks.Values.CountBy(way => way.To).ToList();
        var loads = ways.SelectMany(way => way.Value.Select(above => (above, Demand: view.DemandOf(way.Key))))
            .GroupBy(share => share.above, (node, shares) => (Node: node, Load: shares.Sum(share => share.Demand)))
            .ToLookup(one => uplinks.ContainsKey(one.Node));
        (string Name, bool IsBroken)[] rules =
        [
            ("capacity", loads[true].Any(one => one.Load > Math.Min(view.Capacity, uplinks[one.Node].Capacity))),
            ("max_children", _given.HasMaxChildren
                && children.Exists(count => uplinks.ContainsKey(count.Key) && count.Value > _given.MaxChildren)),
            ("max_hops", _given.HasMaxHops && ways.Values.Any(way => way.Count - 1 > _given.MaxHops)),
            ("max_link_cost", _given.HasMaxLinkCost && uplinks.Values.Any(way => way.Cost > _given.MaxLinkCost)),
            ("max_gates", children.Exists(count => view.IsRoot(count.Key)
                && LimitsOf(count.Key) is { HasMaxGates: true } limits && count.Value > limits.MaxGates)),
            ("max_load", loads[false].Any(one => (one.Node == AnyRoot ? [.. view.Settings.Roots] : new[] { one.Node })
                .All(root => LimitsOf(root) is { HasMaxLoad: true } limits && one.Load > (decimal)limits.MaxLoad))),
            ("no_crossings", (added ?? uplinks.Keys).Any(node =>
                uplinks.Any(other => Cross((node, uplinks[node].To), (other.Key, other.Value.To))))),
        ];
        return rules.Where(rule => rule.IsBroken).Select(rule => rule.Name);
    }

    /// <summary>A node and all that usable pins join to it, hung from it. It has no way of its own.</summary>
    public Dictionary<string, Way> PinnedTo(string top)
    {
        var (uplinks, nodes) = (new Dictionary<string, Way>(), new List<string> { top });
        for (var index = 0; index < nodes.Count; index++)
        {
            foreach (var (parent, node) in UsablePins.Where(pin => pin.From == nodes[index] && !nodes.Contains(pin.To)))
            {
                uplinks[node] = view.WaysFrom(node).Where(way => way.To == parent)
                    .MinBy(way => (_given.HasMaxLinkCost && way.Cost > _given.MaxLinkCost, -way.Capacity))!;
                nodes.Add(node);
            }
        }

        return uplinks;
    }

    /// <summary>Whether the usable pins that lead to a node cross any, or break a rule however they hang.</summary>
    public bool PinsAloneBreakRule(string node)
    {
        var nodes = PinnedTo(node).Keys.Append(node).ToList();
        var free = new Way(AnyRoot, "", 0, decimal.MaxValue);
        return UsablePins.Exists(pin => nodes.Contains(pin.From) && UsablePins.Exists(other => Cross(pin, other)))
            || (nodes.Find(view.IsRoot) is { } root
                ? nodes.Count(view.IsRoot) > 1 || Broken(PinnedTo(root)).Any()
                : nodes.TrueForAll(top => Broken(new(PinnedTo(top)) { [top] = free }).Any()));
    }

    private static List<string> WayUp(string node, Dictionary<string, Way> uplinks) =>
        uplinks.TryGetValue(node, out var way) ? [node, .. WayUp(way.To, uplinks)] : [node];

    private RootLimits? LimitsOf(string root) => _given.ByRoot.GetValueOrDefault(root, _given.EachRoot);

    private bool Cross((string A, string B) one, (string A, string B) other) =>
        _given.NoCrossings && one.B != AnyRoot && other.B != AnyRoot && (view.Model.Network.Geometry == Geometry.Sphere
            ? NaiveGeometry.CrossOnSphere(At(one.A), At(one.B), At(other.A), At(other.B))
            : NaiveGeometry.CrossOnPlane(At(one.A), At(one.B), At(other.A), At(other.B)));

    private (double, double) At(string node) => (view.Model.Nodes[node].Position.X, view.Model.Nodes[node].Position.Y);
}
