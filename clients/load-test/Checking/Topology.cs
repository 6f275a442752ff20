using Google.Protobuf.WellKnownTypes;
using NetDaemon.V1;
using Kind = NetDaemon.V1.Event.KindOneofCase;

namespace NetDaemon.LoadTest.Checking;

/// <summary>A network's nodes and links, rebuilt from its events, in time that does not grow with its size.</summary>
internal sealed class Topology(Network network)
{
    public Network Network => network;

    public Dictionary<string, Site> Sites { get; } = [];

    public Dictionary<string, Link> Links { get; } = [];

    /// <summary>The nodes that the events changed, or changed a link of. The reader clears it.</summary>
    public List<string> Touched { get; } = [];

    public bool IsUp(string node) => Sites.TryGetValue(node, out var site) && !site.IsDown;

    public bool HasImplicitLink(string a, string b) =>
        network.Mesh && Sites.TryGetValue(a, out var one) && Sites.TryGetValue(b, out var other)
        && !one.IsDown && !other.IsDown && one.CutFrom?.Contains(other) != true
        && (one.Links.Count == 0 || !one.LinksTo(b).Any());

    public double CostOfUplink(TreeNode place) => CostOf(place.Link, place.Node, place.Parent!.Node);

    /// <param name="link">Empty for the implicit one.</param>
    public double CostOf(string link, string a, string b) =>
        link.Length > 0 ? Links[link].Cost : Sites[a].DistanceTo(Sites[b], network.Geometry);

    /// <summary>Takes an event that the daemon accepted, and keeps parts of it.</summary>
    public void Apply(Event change)
    {
        switch (change.KindCase)
        {
            case Kind.Join:
                Sites.Add(change.Join.Node.Id, new Site(change.Join.Node));
                Touched.Add(change.Join.Node.Id);
                for (var index = 0; index < change.Join.Links.Count; index++)
                {
                    Add(change.Join.Links[index]);
                }

                break;
            case Kind.Leave:
                Leave(Touch(change.Leave.Id));
                break;
            case Kind.FailNode or Kind.RestoreNode:
                Touch((change.FailNode ?? change.RestoreNode).Id).IsDown = change.KindCase == Kind.FailNode;
                break;
            case Kind.UpdateNode:
                Update(change.UpdateNode.Node, change.UpdateNode.Mask);
                break;
            case Kind.AddLink:
                Add(change.AddLink);
                break;
            case Kind.RemoveLink:
                Select(change.RemoveLink, down: true).ForEach(Remove);
                break;
            case Kind.FailLink or Kind.RestoreLink:
                var down = change.KindCase == Kind.FailLink;
                Select(change.FailLink ?? change.RestoreLink, down).ForEach(link => Touch(link).Down = down);
                break;
            case Kind.UpdateLink:
                Update(change.UpdateLink.Link, change.UpdateLink.Mask);
                break;
        }
    }

    private static bool Replaces(FieldMask? mask, string field, bool isGiven) =>
        mask is { Paths.Count: > 0 } ? mask.Paths.Contains(field) : isGiven;

    private Site Touch(string node)
    {
        Touched.Add(node);
        return Sites[node];
    }

    private Link Touch(Link link)
    {
        Touched.AddRange(link.A, link.B);
        return link;
    }

    private void Leave(Site site)
    {
        while (site.Links is [.., var link])
        {
            Remove(link);
        }

        site.CutFrom?.ForEach(other => other.CutFrom!.Remove(site));
        Sites.Remove(site.Id);
    }

    private void Add(Link link)
    {
        for (var number = 1; link.Id.Length == 0; number++)
        {
            var id = number == 1 ? $"{link.A}~{link.B}" : $"{link.A}~{link.B}~{number}";
            link.Id = Links.ContainsKey(id) ? "" : id;
        }

        Links.Add(link.Id, link);
        Touch(link.A).Links.Add(link);
        Touch(link.B).Links.Add(link);
        Update(link, new FieldMask { Paths = { "cost", "capacity", "delay" } });
    }

    private void Remove(Link link)
    {
        Links.Remove(link.Id);
        Touch(link.A).Links.RemoveAll(held => ReferenceEquals(held, link));
        Touch(link.B).Links.RemoveAll(held => ReferenceEquals(held, link));
    }

    private void Update(Node given, FieldMask? mask)
    {
        var site = Touch(given.Id);
        site.Demand = Replaces(mask, "demand", given.HasDemand) ? Site.DemandOf(given) : site.Demand;
        site.Position = Replaces(mask, "position", given.Position is not null) ? given.Position : site.Position;
    }

    private void Update(Link given, FieldMask? mask)
    {
        var link = Touch(Links[given.Id]);
        link.Cost = !Replaces(mask, "cost", given.HasCost) ? link.Cost
            : given.HasCost ? given.Cost
            : Sites[link.A].DistanceTo(Sites[link.B], network.Geometry);
        link.Capacity = !Replaces(mask, "capacity", given.HasCapacity) ? link.Capacity
            : given.HasCapacity ? given.Capacity
            : double.PositiveInfinity;
        link.Delay = !Replaces(mask, "delay", given.HasDelay) ? link.Delay : given.HasDelay ? given.Delay : link.Cost;
        if (Replaces(mask, "weights", given.Weights.Count > 0))
        {
            link.Weights.Clear();
            link.Weights.Add(given.Weights);
        }

        if (Replaces(mask, "tags", given.Tags.Count > 0))
        {
            link.Tags.Clear();
            link.Tags.Add(given.Tags);
        }
    }

    private List<Link> Select(LinkSelector selector, bool down)
    {
        if (selector.Ends is not { } ends)
        {
            return selector.HasId
                ? [Links[selector.Id]]
                : [.. Links.Values.Where(link => link.Tags.Contains(selector.Tag))];
        }

        var (one, other) = (Touch(ends.A), Touch(ends.B));
        one.CutFrom?.Remove(other);
        other.CutFrom?.Remove(one);
        if (down && network.Mesh)
        {
            (one.CutFrom ??= []).Add(other);
            (other.CutFrom ??= []).Add(one);
        }

        return [.. one.LinksTo(ends.B)];
    }
}
