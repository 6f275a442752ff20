using Google.Protobuf.WellKnownTypes;
using NetDaemon.V1;

namespace NetDaemon.Testing;

/// <summary>
/// Seeded, valid requests with every kind of event. Few ids and round numbers make ids come back and values tie.
/// Its trees are capacitated, unless a subclass says otherwise.
/// </summary>
internal class RandomEvents(int seed, int mostNodes = 24)
{
    private static readonly string[] Tags = ["red", "blue"];
    private static readonly double[] Demands = [0, 0.1, 0.2, 1, 1, 1, 1, 1, 2, 3, 7];

    protected Random Random { get; } = new(seed);

    protected virtual bool PlacesEveryNode => false;

    /// <summary>A request of one event or a few. The model is not changed.</summary>
    public List<Event> NextRequest(NetworkModel model)
    {
        var scratch = model.Clone();
        var count = model.Nodes.Count == 0 ? mostNodes : Random.Next(3) == 0 ? Random.Next(2, 9) : 1;
        List<Event> events = [];
        while (events.Count < count)
        {
            if ((scratch.Nodes.Count < mostNodes / 2 ? Join(scratch) : Next(scratch)) is { } change)
            {
                AddCauses(change, scratch);
                scratch.Apply(change);
                events.Add(change);
            }
        }

        return events;
    }

    /// <summary>Requests that a new network accepts one after another.</summary>
    public List<ApplyRequest> History(Network network, int length)
    {
        var model = new NetworkModel(network);
        List<ApplyRequest> requests = [];
        while (requests.Count < length)
        {
            requests.Add(Make.Request(network.Name, NextRequest(model)));
            requests[^1].Events.ToList().ForEach(model.Apply);
        }

        return requests;
    }

    /// <summary>A tree of this generator's kind, without a name.</summary>
    public TreeSpec AnySpec(NetworkModel model) => NextSpec(model);

    protected T Pick<T>(IEnumerable<T> items) => items.ElementAt(Random.Next(items.Count()));

    protected virtual void AddCauses(Event change, NetworkModel model)
    {
    }

    protected virtual TreeSpec NextSpec(NetworkModel model) => new()
    {
        Capacitated = new CapacitatedTree
        {
            Roots = { Enumerable.Range(0, Random.Next(1, 3)).Select(_ => Pick(model.Nodes.Keys)).Distinct() },
            Capacity = Pick([0.3, 2, 3, 4, 6, 10, double.PositiveInfinity]),
            Heuristic = (JoinHeuristic)Random.Next(4),
            RespectLinkCapacity = Random.Next(3) == 0,
        },
    };

    /// <summary>Null where the kind that was drawn has nothing to act on.</summary>
    protected virtual Event? Next(NetworkModel model)
    {
        var node = Pick(model.Nodes.Keys);
        return Random.Next(24) switch
        {
            < 4 => Join(model),
            < 6 => IsIndispensable(node, model) ? null : Make.Leave(node),
            6 => Make.FailNode(node),
            < 9 => Make.RestoreNode(model.Nodes.Keys.FirstOrDefault(down => !model.IsUp(down)) ?? node),
            < 11 => new Event { UpdateNode = NodeUpdate(node, model) },
            < 13 => NextLink(node, model) is { } link ? new Event { AddLink = link } : null,
            13 => Selector(model) is { } links ? new Event { RemoveLink = links } : null,
            < 16 => Selector(model) is { } links ? new Event { FailLink = links } : null,
            < 18 => Selector(model) is { } links ? new Event { RestoreLink = links } : null,
            < 20 => model.Links.Count > 0 ? new Event { UpdateLink = LinkUpdate(model) } : null,
            < 22 => TreeEvent(model),
            _ => model.Specs.Count > 0 ? MemberChange(Pick(model.Specs.Values), node) : null,
        };
    }

    private static bool IsIndispensable(string node, NetworkModel model) => model.Specs.Values.Any(spec =>
        TreeTraits.Of(spec).Source?.Invoke(spec) == node
        || Role.All.Any(role => role.IsRequired && role.ListIn(spec) is [var only] && only == node));

    private Event? Join(NetworkModel model)
    {
        var id = $"n{Random.Next(mostNodes)}";
        if (model.Nodes.ContainsKey(id))
        {
            return null;
        }

        var node = new Node
        {
            Id = id,
            Demand = Pick(Demands),
            Position = NextPosition(model),
            Down = Random.Next(20) == 0,
        };
        var links = Enumerable.Range(0, model.Network.Mesh ? Random.Next(4) / 3 : Random.Next(4))
            .Select(_ => NextLink(id, model));
        return Make.Join(node, [.. links.OfType<Link>().DistinctBy(link => link.Id.Length > 0 ? link.Id : link.B)]);
    }

    private Position? NextPosition(NetworkModel model) =>
        model.Network.Geometry == Geometry.Sphere
            ? new Position { X = (Random.NextDouble() * 360) - 180, Y = (Random.NextDouble() * 180) - 90 }
        : !model.Network.Mesh && !PlacesEveryNode && Random.Next(2) == 0 ? null
        : seed % 2 == 0 ? new Position { X = Random.Next(5), Y = Random.Next(5) }
        : new Position { X = Random.NextDouble() * 9, Y = Random.NextDouble() * 9 };

    private Link? NextLink(string from, NetworkModel model)
    {
        var to = model.Nodes.Count > 0 ? Pick(model.Nodes.Keys) : from;
        var id = Random.Next(4) == 0 ? $"l{Random.Next(4)}" : "";
        return to == from || model.Links.ContainsKey(id)
            ? null
            : WithValues(
                new Link { Id = id, A = from, B = to, Directed = Random.Next(10) == 0, Down = Random.Next(15) == 0 });
    }

    private Link WithValues(Link link)
    {
        if (Random.Next(5) > 0)
        {
            link.Cost = seed % 2 == 0 ? Random.Next(5) : Random.NextDouble() * 9;
        }

        if (Random.Next(3) > 0)
        {
            link.Capacity = Random.Next(7);
        }

        if (Random.Next(2) > 0)
        {
            link.Delay = Random.Next(6);
        }

        link.Tags.Add(Tags.Where(_ => Random.Next(8) == 0));
        return link;
    }

    private LinkSelector? Selector(NetworkModel model)
    {
        if (model.Network.Mesh && Random.Next(4) > 0)
        {
            // Links to roots matter most, so they fail most.
            var a = Pick(
                model.Specs.Values.SelectMany(spec => spec.Capacitated?.Roots ?? []).Append(Pick(model.Nodes.Keys)));
            return Pick(model.Nodes.Keys) is var b && a != b ? Make.Ends(a, b) : null;
        }

        return model.Links.Count == 0 ? null : (Pick(model.Links.Values), Random.Next(4)) switch
        {
            ({ Tags: [var tag, ..] }, 0) => new LinkSelector { Tag = tag },
            (var link, 1) => Make.Ends(link.B, link.A),
            (var link, _) => new LinkSelector { Id = link.Id },
        };
    }

    private UpdateNode NodeUpdate(string id, NetworkModel model) => Random.Next(5) switch
    {
        0 => new() { Node = new() { Id = id }, Mask = new FieldMask { Paths = { "demand" } } },
        < 3 => new() { Node = new() { Id = id, Demand = Pick(Demands) } },
        _ => new() { Node = new() { Id = id, Position = NextPosition(model), Labels = { ["seen"] = "yes" } } },
    };

    private UpdateLink LinkUpdate(NetworkModel model) => new()
    {
        Link = WithValues(new Link { Id = Pick(model.Links.Keys) }),
        Mask = Random.Next(3) == 0 ? new FieldMask { Paths = { Pick(["cost", "capacity", "delay", "tags"]) } } : null,
    };

    private Event? TreeEvent(NetworkModel model)
    {
        var name = $"t{Random.Next(3)}";
        if (model.Specs.ContainsKey(name))
        {
            return Random.Next(3) == 0 ? Make.DeleteTree(name) : null;
        }

        var spec = NextSpec(model);
        spec.Name = name;
        spec.Filter = Random.Next(4) == 0
            ? new LinkFilter { MinCapacity = Random.Next(3), ExcludeTags = { Tags[0] } }
            : null;
        return new Event { CreateTree = spec };
    }

    private Event? MemberChange(TreeSpec spec, string node)
    {
        var role = Pick(Role.All.Where(role => role.ListIn(spec) is not null));
        var (list, change) = (role.ListIn(spec)!, new Membership { Tree = spec.Name });
        if (Random.Next(3) > 0 && list.Count > (role.IsRequired ? 1 : 0))
        {
            role.Removed(change).Add(Pick(list));
        }
        else
        {
            role.Added(change).Add(node);
        }

        return spec.Bottleneck?.SpanAll == true ? null : new Event { UpdateMembers = change };
    }
}
