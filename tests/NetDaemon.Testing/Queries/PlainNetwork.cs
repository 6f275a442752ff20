using NetDaemon.V1;

namespace NetDaemon.Testing.Queries;

/// <summary>A network as two lists, which follows valid events whose links all have ids.</summary>
internal sealed class PlainNetwork
{
    public List<Node> Nodes { get; } = [];

    public List<Link> Links { get; } = [];

    /// <summary>A copy of the part that capacity, clearance and connectivity answers are about.</summary>
    public PlainGraph Usable => new PlainGraph(
        [.. Nodes.Where(node => !node.Down).Select(node => node.Clone())],
        [.. Links.Where(link => !link.Down && !link.Directed).Select(link => link.Clone())]).Without(null, null);

    public static bool Matches(LinkSelector? selector, Link link) => selector?.ByCase switch
    {
        LinkSelector.ByOneofCase.Id => link.Id == selector.Id,
        LinkSelector.ByOneofCase.Tag => link.Tags.Contains(selector.Tag),
        LinkSelector.ByOneofCase.Ends => PlainGraph.Joins(link, selector.Ends.A, selector.Ends.B),
        _ => false,
    };

    public void Apply(Event change)
    {
        change = change.Clone();
        Nodes.AddRange(change.Join is null ? [] : [change.Join.Node]);
        Links.AddRange(change.Join?.Links ?? (change.AddLink is null ? [] : [change.AddLink]));
        Nodes.RemoveAll(node => node.Id == change.Leave?.Id);
        Links.RemoveAll(link => link.A == change.Leave?.Id || link.B == change.Leave?.Id || Matches(change.RemoveLink, link));
        foreach (var node in Nodes)
        {
            node.Down = node.Id == change.FailNode?.Id || (node.Down && node.Id != change.RestoreNode?.Id);
            node.Demand = node.Id == change.UpdateNode?.Node.Id ? change.UpdateNode.Node.Demand : node.Demand;
        }

        foreach (var link in Links)
        {
            link.Down = Matches(change.FailLink, link) || (link.Down && !Matches(change.RestoreLink, link));
            link.Capacity = link.Id == change.UpdateLink?.Link.Id ? change.UpdateLink.Link.Capacity : link.Capacity;
        }
    }
}
