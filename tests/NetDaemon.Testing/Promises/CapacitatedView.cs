using NetDaemon.V1;

namespace NetDaemon.Testing.Promises;

/// <summary>A usable link from some node. The id is empty where it is implicit.</summary>
internal sealed record Way(string To, string Link, double Cost, decimal Capacity);

/// <summary>A network as a capacitated tree may use it, by brute force and in decimal arithmetic.</summary>
internal sealed class CapacitatedView(NetworkModel model, TreeSpec spec)
{
    private readonly Dictionary<string, List<Way>> _ways = [];

    public NetworkModel Model => model;

    public CapacitatedTree Settings => spec.Capacitated;

    public decimal Capacity => Exact(Settings.Capacity);

    public IEnumerable<string> Roots => model.Nodes.Keys.Where(node => IsRoot(node) && model.IsUp(node));

    public IEnumerable<string> Terminals => model.Nodes.Keys.Where(node => !IsRoot(node) && model.IsUp(node));

    public bool IsRoot(string node) => Settings.Roots.Contains(node);

    public decimal DemandOf(string node) => Exact(model.Nodes[node].Demand);

    /// <summary>In the order in which ties are settled: by the node at the end, then by the link.</summary>
    public List<Way> WaysFrom(string node) => _ways.GetValueOrDefault(node)
        ?? (_ways[node] = [.. model.Nodes.Keys.SelectMany(other => WaysBetween(node, other))]);

    private IEnumerable<Way> WaysBetween(string node, string other) => model.HasImplicitLink(node, other)
        ? [new Way(other, "", model.Distance(node, other), Exact(double.PositiveInfinity))]
        : model.LinksBetween(node, other)
            .Where(link => model.Carries(link) && !link.Directed && NetworkModel.Passes(link, spec.Filter))
            .Select(link => new Way(
                other,
                link.Id,
                link.Cost,
                Exact(Settings.RespectLinkCapacity ? link.Capacity : double.PositiveInfinity)));

    public Way UplinkOf(Placement placement) =>
        WaysFrom(placement.Node).Single(way => (way.To, way.Link) == (placement.Parent, placement.Link));

    /// <summary>The demand below each attached node, its own included.</summary>
    public Dictionary<string, decimal> Loads(TreeMirror tree) => tree.Attached
        .SelectMany(placement => tree.WayUp(placement.Node).Select(above => (above, Demand: DemandOf(placement.Node))))
        .GroupBy(share => share.above).ToDictionary(shares => shares.Key, shares => shares.Sum(share => share.Demand));

    /// <summary>How much more may hang from the end of a way.</summary>
    public decimal RoomOver(Way way, TreeMirror tree, Dictionary<string, decimal> loads) => tree.WayUp(way.To)
        .SkipLast(1)
        .Select(above => Math.Min(Capacity, UplinkOf(tree.Placements[above]).Capacity) - loads[above])
        .Append(Math.Min(Capacity, way.Capacity)).Min();

    /// <summary>
    /// Prim's or Dijkstra's tree from the roots: each node's key and parent, and whether a key was ever tied.
    /// </summary>
    public (Dictionary<string, (double Key, string Parent)> Nodes, bool HasTies) Grow(bool byDistance)
    {
        var (nodes, ties) = (Roots.ToDictionary(root => root, _ => (Key: 0.0, Parent: "")), false);
        while (nodes.SelectMany(from => WaysFrom(from.Key).Where(way => !nodes.ContainsKey(way.To))
                .Select(way => (way.To, Key: way.Cost + (byDistance ? from.Value.Key : 0), Parent: from.Key, way.Cost)))
            .OrderBy(offer => offer.Key).ToList() is [var best, .. var others])
        {
            ties |= best.Cost == 0 || others.Any(other => other.To == best.To && Promise.IsClose(other.Key, best.Key));
            nodes[best.To] = (best.Key, best.Parent);
        }

        return (nodes, ties);
    }

    private static decimal Exact(double value) => (decimal)Math.Min(value, 1e20);
}
