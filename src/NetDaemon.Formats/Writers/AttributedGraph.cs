using NetDaemon.Formats.Input;
using NetDaemon.V1;

namespace NetDaemon.Formats.Writers;

/// <param name="Value">A string, a double or a bool.</param>
internal readonly record struct Property(string Name, object Value)
{
    public string Text => Value switch
    {
        double number => Numbers.Show(number),
        bool flag => flag ? "true" : "false",
        _ => (string)Value,
    };
}

/// <summary>A network or a tree as nodes and links with named values, under the names that the readers know.</summary>
internal sealed class AttributedGraph
{
    private static readonly HashSet<string> OwnNames = new(StringComparer.OrdinalIgnoreCase)
    {
        "id", "x", "y", "longitude", "latitude", "demand", "down", "state", "parent", "cluster", "load", "link",
        "from", "to", "cost", "capacity", "delay", "directed", "tags",
    };

    private readonly bool _isOnSphere;
    private readonly HashSet<(string, string)> _pins;

    public AttributedGraph(NetworkView view)
    {
        _isOnSphere = view.IsOnSphere;
        Tree = view.Tree is null ? null : new TreeFigures(view, view.Tree);
        Schedule = Tree is null || view.Cables.Count == 0 ? null : new CableSchedule(Tree, view.Cables);
        var pins = view.Tree?.Spec is { } spec ? TreeTraits.Of(spec).Pins?.Invoke(spec.Clone()) : null;
        _pins = [.. (pins ?? []).SelectMany(pin => new[] { (pin.A, pin.B), (pin.B, pin.A) })];
        Nodes = [.. view.Nodes.Where(node => Tree?.Members.ContainsKey(node.Id) ?? true)];
        Links = Tree is null
            ? [.. view.Links]
            : [.. Tree.Members.Values.Where(member => member.Link is not null).Select(Downwards)];
    }

    public TreeFigures? Tree { get; }

    public CableSchedule? Schedule { get; }

    public IReadOnlyList<Node> Nodes { get; }

    /// <summary>A tree's lead from the parent to the child.</summary>
    public IReadOnlyList<Link> Links { get; }

    /// <summary>Each name once, in the order of first use, with a value of its type.</summary>
    public static List<Property> Distinct(IEnumerable<IEnumerable<Property>> items) =>
        [.. items.SelectMany(properties => properties).DistinctBy(property => property.Name)];

    public IEnumerable<Property> Of(Node node, bool withPosition = true)
    {
        var (member, position) = (Tree?.Members[node.Id], withPosition ? node.Position : null);
        return Given(
            [
                ("state", member?.State), ("parent", member?.Parent?.Node.Id), ("cluster", member?.Gate?.Node.Id),
                ("load", member is { State: not "waiting" } ? (double)member.Load : null),
                (_isOnSphere ? "longitude" : "x", position?.X), (_isOnSphere ? "latitude" : "y", position?.Y),
                ("demand", node.Demand), ("down", node.Down ? true : null),
                .. node.Labels.Select(label => (Apart("label", label.Key), (object?)label.Value)),
            ]);
    }

    /// <summary>
    /// An unlimited capacity is left out: that is how a file says so, and not every format can write infinity.
    /// </summary>
    public IEnumerable<Property> Of(Link link) => Given(
        [
            ("id", link.Id.Length > 0 ? link.Id : null), ("cost", link.Cost),
            ("capacity", link.HasCapacity && double.IsFinite(link.Capacity) ? link.Capacity : null),
            ("delay", link.HasDelay ? link.Delay : null), ("load", (double?)Tree?.Members[link.B].Load),
            ("directed", link.Directed ? true : null), ("down", link.Down ? true : null),
            ("tags", link.Tags.Count > 0 ? string.Join(';', link.Tags) : null),
            .. HowBuilt(link.B).Select(property => (property.Name, (object?)property.Value)),
            .. link.Weights.Select(weight => (Apart("weight", weight.Key), (object?)weight.Value)),
        ]);

    /// <summary>What the link from a node to its parent is made of, and whether it is there already.</summary>
    public IEnumerable<Property> HowBuilt(string node) => Tree?.Members[node] is { Parent: { } parent } member
        ? Given(
        [
            ("cable", Schedule?.TypeOf(member)?.Name), ("price", Schedule?.PriceOf(member)),
            ("pinned", _pins.Contains((parent.Node.Id, node)) ? true : null),
        ])
        : [];

    private static IEnumerable<Property> Given((string Name, object? Value)[] all) =>
        all.Where(one => one.Value is not null).Select(one => new Property(one.Name, one.Value!));

    /// <summary>Keeps a user's name from passing for one of ours.</summary>
    private string Apart(string kind, string name) =>
        name.Length == 0 || OwnNames.Contains(name) || name.StartsWith($"{kind}:", StringComparison.Ordinal)
        || (Schedule is not null && name.ToLowerInvariant() is "cable" or "price")
        || (_pins.Count > 0 && name.Equals("pinned", StringComparison.OrdinalIgnoreCase))
            ? $"{kind}:{name}"
            : name;

    private static Link Downwards(TreeFigures.Member member)
    {
        var link = member.Link!.Clone();
        (link.A, link.B) = (member.Parent!.Node.Id, member.Node.Id);
        return link;
    }
}
