namespace NetDaemon.Formats.Writers;

/// <param name="Price">For each unit of a link's cost, which on a mesh is its length.</param>
internal sealed record CableType(string Name, double Capacity, double Price);

/// <param name="By">"cable", "cluster", "root" or "all".</param>
/// <param name="Length">The sum of the links' costs.</param>
internal sealed record CableTotal(string By, string Name, int Links, double Length, double Price);

/// <summary>Gives each link of a tree the cheapest type of cable that carries its load.</summary>
internal sealed class CableSchedule(TreeFigures tree, IEnumerable<CableType> types)
{
    /// <summary>From the thinnest to the thickest.</summary>
    public IReadOnlyList<CableType> Types { get; } = [.. types.OrderBy(type => type.Capacity)];

    /// <summary>Of the links that no type carries, the one with the most load. Null where there is none.</summary>
    public TreeFigures.Member? Overloaded => Laid.Where(member => TypeOf(member) is null).MaxBy(member => member.Load);

    private IEnumerable<TreeFigures.Member> Laid => tree.Members.Values.Where(member => member.Link is not null);

    /// <summary>For the link from a node to its parent.</summary>
    public CableType? TypeOf(TreeFigures.Member member) => member.Link is null
        ? null
        : Types.Where(type => (double)member.Load <= type.Capacity).MinBy(type => type.Price);

    public double? PriceOf(TreeFigures.Member member) => TypeOf(member)?.Price * member.Link?.Cost;

    /// <summary>By type, by cluster and by root, and then of all.</summary>
    public IEnumerable<CableTotal> Totals()
    {
        var (byType, byGate) = (Laid.ToLookup(TypeOf), Laid.ToLookup(member => member.Gate));
        var byRoot = Laid.ToLookup(member => member.Gate!.Parent);
        return
        [
            .. Types.Select(type => Total("cable", type.Name, byType[type])),
            .. tree.Gates.Select(gate => Total("cluster", gate.Node.Id, byGate[gate])),
            .. tree.Roots.Select(root => Total("root", root.Node.Id, byRoot[root])),
            Total("all", "", Laid),
        ];
    }

    private CableTotal Total(string by, string name, IEnumerable<TreeFigures.Member> members) =>
        new(by, name, members.Count(), members.Sum(member => member.Link!.Cost), members.Sum(PriceOf) ?? 0);
}
