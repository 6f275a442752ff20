using Google.Protobuf.Collections;
using Google.Protobuf.WellKnownTypes;
using NetDaemon.V1;
using Kind = NetDaemon.V1.Event.KindOneofCase;

namespace NetDaemon.Testing;

/// <summary>
/// The contract's meaning of each event, written as plainly as can be and sharing nothing with the engine.
/// </summary>
internal sealed class NetworkModel(Network network)
{
    public Network Network => network;

    /// <summary>Oldest first, with the defaults filled in. A change replaces a node, and never alters it.</summary>
    public OrderedDictionary<string, Node> Nodes { get; private init; } = [];

    /// <inheritdoc cref="Nodes"/>
    public OrderedDictionary<string, Link> Links { get; private init; } = [];

    /// <summary>Each implicit link that is down, once for each of its causes.</summary>
    public HashSet<((string, string) Pair, string Cause)> PairCauses { get; private init; } = [];

    public HashSet<(string, string)> FailedPairs { get; private init; } = [];

    public OrderedDictionary<string, TreeSpec> Specs { get; private init; } = [];

    public static (string, string) Pair(string a, string b) => string.CompareOrdinal(a, b) < 0 ? (a, b) : (b, a);

    public static bool Passes(Link link, LinkFilter? filter) =>
        filter is null || (link.Capacity >= filter.MinCapacity && !link.Tags.Intersect(filter.ExcludeTags).Any());

    /// <summary>All causes, from the two fields that a node or a link has for them.</summary>
    public static IEnumerable<string> CausesOf(bool down, IList<string> listed) =>
        down && listed.Count == 0 ? [""] : listed;

    public NetworkModel Clone() => new(network)
    {
        Nodes = new(Nodes),
        Links = new(Links),
        PairCauses = [.. PairCauses],
        FailedPairs = [.. FailedPairs],
        Specs = new(Specs.Select(spec => KeyValuePair.Create(spec.Key, spec.Value.Clone()))),
    };

    public TreeSpec? TwinOf(string tree) => Specs.Values.FirstOrDefault(spec => spec.Twin?.Of == tree);

    public bool IsUp(string node) => Nodes.TryGetValue(node, out var found) && !found.Down;

    public bool Carries(Link link) => !link.Down && IsUp(link.A) && IsUp(link.B);

    public IEnumerable<Link> LinksBetween(string a, string b) =>
        Links.Values.Where(link => Pair(link.A, link.B) == Pair(a, b));

    public bool HasImplicitLink(string a, string b) =>
        network.Mesh && a != b && IsUp(a) && IsUp(b) && !FailedPairs.Contains(Pair(a, b)) && !LinksBetween(a, b).Any();

    public double Distance(string a, string b)
    {
        var (from, to) = (Nodes[a].Position, Nodes[b].Position);
        if (network.Geometry != Geometry.Sphere)
        {
            return Math.Sqrt(((from.X - to.X) * (from.X - to.X)) + ((from.Y - to.Y) * (from.Y - to.Y)));
        }

        static double Haversine(double degrees) => Math.Pow(Math.Sin(double.DegreesToRadians(degrees) / 2), 2);
        var across = Math.Cos(double.DegreesToRadians(from.Y)) * Math.Cos(double.DegreesToRadians(to.Y));
        var haversine = Haversine(from.Y - to.Y) + (across * Haversine(from.X - to.X));
        return 2 * 6371.0088 * Math.Asin(Math.Min(1, Math.Sqrt(haversine)));
    }

    /// <summary>The event must be valid.</summary>
    public void Apply(Event change)
    {
        switch (change.KindCase)
        {
            case Kind.Join:
                var joined = new Node(change.Join.Node) { Demand = DemandOf(change.Join.Node) };
                joined.Down = Hold(joined.Causes, CausesOf(joined.Down, joined.Causes));
                Nodes.Add(joined.Id, joined);
                change.Join.Links.ToList().ForEach(AddLink);
                break;
            case Kind.Leave:
                Leave(change.Leave.Id);
                break;
            case Kind.FailNode or Kind.RestoreNode:
                var node = Nodes[(change.FailNode ?? change.RestoreNode).Id].Clone();
                node.Down = Hold(node.Causes, After(change, CausesOf(node.Down, node.Causes)));
                Nodes[node.Id] = node;
                break;
            case Kind.UpdateNode:
                UpdateNode(change.UpdateNode.Node, change.UpdateNode.Mask);
                break;
            case Kind.AddLink:
                AddLink(change.AddLink);
                break;
            case Kind.RemoveLink:
                Select(change.RemoveLink, change).ForEach(link => Links.Remove(link.Id));
                break;
            case Kind.FailLink or Kind.RestoreLink:
                foreach (var link in Select(change.FailLink ?? change.RestoreLink, change).Select(old => old.Clone()))
                {
                    link.Down = Hold(link.Causes, After(change, CausesOf(link.Down, link.Causes)));
                    Links[link.Id] = link;
                }

                break;
            case Kind.UpdateLink:
                UpdateLink(change.UpdateLink.Link, change.UpdateLink.Mask);
                break;
            case Kind.CreateTree:
                Specs.Add(change.CreateTree.Name, change.CreateTree.Clone());
                Specs[change.CreateTree.Name].Capacitated?.Initial.Clear();
                break;
            case Kind.UpdateTree:
                UpdateTree(Specs[change.UpdateTree.Spec.Name], change.UpdateTree.Spec, change.UpdateTree.Mask);
                break;
            case Kind.DeleteTree:
                Specs.Remove(change.DeleteTree.Name);
                break;
            default:
                TreeMirror.ChangeLists(Specs[change.UpdateMembers.Tree], change.UpdateMembers);
                break;
        }

        Specs.Values.Where(spec => spec.Twin is not null).ToList().ForEach(Inherit);
    }

    private static IEnumerable<string> After(Event change, IEnumerable<string> causes) =>
        change is { FailNode: null, FailLink: null } ? causes.Except([change.Cause]) : causes.Append(change.Cause);

    /// <summary>Lists the causes as the contract says, and gives whether there are any.</summary>
    private static bool Hold(RepeatedField<string> listed, IEnumerable<string> causes)
    {
        var all = causes.Distinct().Order(StringComparer.Ordinal).ToList();
        listed.Clear();
        (all is [""] ? [] : all).ForEach(listed.Add);
        return all.Count > 0;
    }

    private static double DemandOf(Node node) => node.HasDemand ? Math.Round(node.Demand, 6) : 1;

    private static bool Names(FieldMask? mask, string path, bool given) =>
        mask?.Paths.Count > 0 ? mask.Paths.Contains(path) : given;

    private static void UpdateTree(TreeSpec spec, TreeSpec given, FieldMask mask) => mask.Merge(
        given,
        spec,
        new() { ReplaceMessageFields = true, ReplacePrimitiveFields = true, ReplaceRepeatedFields = true });

    private void Inherit(TreeSpec twin)
    {
        if (Specs.GetValueOrDefault(twin.Twin.Of) is not { LeastCost: { } tree } first)
        {
            Specs.Remove(twin.Name);
            return;
        }

        Specs[twin.Name] = new TreeSpec(first)
        {
            Name = twin.Name,
            Twin = new() { Of = first.Name, Source = tree.Source, Weight = tree.Weight },
        };
        Specs[twin.Name].Twin.Receivers.Add(tree.Receivers);
    }

    private void Leave(string id)
    {
        Nodes.Remove(id);
        Links.Values.Where(link => link.A == id || link.B == id).ToList().ForEach(link => Links.Remove(link.Id));
        FailedPairs.RemoveWhere(pair => pair.Item1 == id || pair.Item2 == id);
        PairCauses.RemoveWhere(held => !FailedPairs.Contains(held.Pair));
        foreach (var list in Specs.Values.SelectMany(spec => Role.All.Select(role => role.ListIn(spec))))
        {
            list?.Remove(id);
        }

        foreach (var pins in Specs.Values.Select(spec => spec.Capacitated?.Constraints?.Pinned ?? []))
        {
            pins.Where(pin => pin.A == id || pin.B == id).ToList().ForEach(pin => pins.Remove(pin));
        }
    }

    private void UpdateNode(Node given, FieldMask? mask)
    {
        var old = Nodes[given.Id];
        Nodes[given.Id] = new Node
        {
            Id = old.Id,
            Down = old.Down,
            Causes = { old.Causes },
            Demand = Names(mask, "demand", given.HasDemand) ? DemandOf(given) : old.Demand,
            Position = (Names(mask, "position", given.Position is not null) ? given : old).Position,
            Labels = { (Names(mask, "labels", given.Labels.Count > 0) ? given : old).Labels },
        };
    }

    private void AddLink(Link given)
    {
        var ids = Enumerable.Range(1, Links.Count + 1)
            .Select(number => $"{given.A}~{given.B}{(number > 1 ? $"~{number}" : "")}");
        var cost = CostOf(given, given);
        var link = new Link(given)
        {
            Id = given.Id.Length > 0 ? given.Id : ids.First(id => !Links.ContainsKey(id)),
            Cost = cost,
            Capacity = given.HasCapacity ? given.Capacity : double.PositiveInfinity,
            Delay = given.HasDelay ? given.Delay : cost,
        };
        link.Down = Hold(link.Causes, CausesOf(link.Down, link.Causes));
        Links.Add(link.Id, link);
    }

    private double CostOf(Link given, Link ends) =>
        given.HasCost ? given.Cost
        : Nodes[ends.A].Position is null || Nodes[ends.B].Position is null ? 1
        : Distance(ends.A, ends.B);

    private void UpdateLink(Link given, FieldMask? mask)
    {
        var old = Links[given.Id];
        var cost = Names(mask, "cost", given.HasCost) ? CostOf(given, old) : old.Cost;
        Links[given.Id] = new Link
        {
            Id = old.Id,
            A = old.A,
            B = old.B,
            Directed = old.Directed,
            Down = old.Down,
            Causes = { old.Causes },
            Cost = cost,
            Capacity = given.HasCapacity && Names(mask, "capacity", true) ? given.Capacity
                : Names(mask, "capacity", false) ? double.PositiveInfinity
                : old.Capacity,
            Delay = !Names(mask, "delay", given.HasDelay) ? old.Delay : given.HasDelay ? given.Delay : cost,
            Weights = { (Names(mask, "weights", given.Weights.Count > 0) ? given : old).Weights },
            Tags = { (Names(mask, "tags", given.Tags.Count > 0) ? given : old).Tags },
        };
    }

    private List<Link> Select(LinkSelector selector, Event change)
    {
        if (selector.Ends is not { } ends)
        {
            return
            [
                .. Links.Values.Where(link =>
                    selector.HasId ? link.Id == selector.Id : link.Tags.Contains(selector.Tag)),
            ];
        }

        var (pair, holds) = (Pair(ends.A, ends.B), network.Mesh && change.RestoreLink is null);
        _ = holds ? PairCauses.Add((pair, change.Cause)) : PairCauses.Remove((pair, change.Cause));
        _ = holds || PairCauses.Any(held => held.Pair == pair) ? FailedPairs.Add(pair) : FailedPairs.Remove(pair);
        return [.. LinksBetween(ends.A, ends.B)];
    }
}
