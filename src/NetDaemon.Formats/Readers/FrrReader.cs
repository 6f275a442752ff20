using System.Text.Json;
using NetDaemon.Formats.Drafts;
using NetDaemon.Formats.Input;
using NetDaemon.V1;

namespace NetDaemon.Formats.Readers;

/// <summary>FRR's traffic-engineering database, from `show ip ospf mpls-te database json` or the like.</summary>
internal static class FrrReader
{
    public const string Member = "ted";

    public static void Read(InputFile file, NetworkDraft draft)
    {
        var origin = new Origin(file.Name, file.Json.LineOf(Member));
        var database = file.Json.Member(Member) is { ValueKind: JsonValueKind.Object } found
            ? found
            : throw origin.Bad("FRR's database is an object \"ted\"; is `mpls-te on` set on this router?");
        var edges = ItemsOf(database, "edges", origin).Select(edge => new FrrEdge(edge, origin)).ToList();
        var names = AddRouters(ItemsOf(database, "vertices", origin), draft, origin);

        // A router that dies cannot withdraw its edges, so a link works only while both of its ends advertise it.
        var leaving = edges.Where(edge => names.ContainsKey(edge.From)).ToLookup(edge => edge.From);
        var byAddress = edges.Where(edge => edge.Local is not null).ToLookup(edge => edge.Local);
        HashSet<FrrEdge> paired = [];
        foreach (var edge in leaving.SelectMany(own => own))
        {
            var back = byAddress[edge.Remote].Concat(leaving[edge.To ?? ""]).FirstOrDefault(other =>
                !paired.Contains(other) && names.ContainsKey(other.From) && edge.IsOppositeOf(other));
            if (back is not null && paired.Add(edge))
            {
                paired.Add(back);
                var isFirst = string.CompareOrdinal(names[edge.From], names[back.From]) < 0;
                draft.Links.Add(isFirst ? LinkOf(edge, back, names, origin) : LinkOf(back, edge, names, origin));
            }
        }

        if (edges.Find(edge => !paired.Contains(edge)) is { } lone)
        {
            var where = $"{names.GetValueOrDefault(lone.From, "an unknown router")} {lone.Local}".TrimEnd();
            draft.Warn(origin, $"left out {(edges.Count - paired.Count).Counted("edge")} that the far end does not "
                + $"advertise, the first at {where.Quoted()}");
        }

        LinkRules.DropRepeatedIds(draft);
        draft.Notes.Add("Costs are TE metrics, capacities are reservable Mbit/s, and delays are milliseconds.");
        draft.Notes.Add("Where two directions differ, a link has the worse value, and the tags of both.");
        draft.Mesh = false;
    }

    private static IEnumerable<JsonElement> ItemsOf(JsonElement database, string name, Origin origin) =>
        database.Get(name).ValueKind switch
        {
            JsonValueKind.Undefined => [],
            JsonValueKind.Array => database.Get(name).EnumerateArray()
                .Where(item => JsonRows.TextOf(item.Get("status")) != "Delete"),
            _ => throw origin.Bad($"{name.Quoted()} is not a list"),
        };

    /// <summary>Gives each router's id by its vertex's. One that has not said who it is yet is left out.</summary>
    private static Dictionary<string, string> AddRouters(
        IEnumerable<JsonElement> vertices, NetworkDraft draft, Origin origin)
    {
        var routers = vertices.Select(vertex => (
            Key: JsonRows.TextOf(vertex.Get("vertex-id")) ?? throw origin.Bad("a vertex has no \"vertex-id\""),
            Name: JsonRows.TextOf(vertex.Get("name")) is { Length: > 0 } name ? name : null,
            Address: JsonRows.TextOf(vertex.Get("router-id")) ?? JsonRows.TextOf(vertex.Get("router-id-v6")))).ToList();
        var namesakes = routers.ToLookup(router => router.Name);
        Dictionary<string, string> ids = [];
        foreach (var (key, name, address) in routers)
        {
            if ((name is not null && namesakes[name].Count() == 1 ? name : address) is not { } id)
            {
                draft.Warn(origin, $"left out vertex {key.Quoted()}, which has no router id and no name of its own");
                continue;
            }

            var node = draft.Add(new Node { Id = ids[key] = id }, origin);
            if (address is not null && address != id)
            {
                node.Labels["router-id"] = address;
            }
        }

        return ids;
    }

    /// <summary>The id holds an address, so that it stays when a parallel link goes.</summary>
    private static LinkEntry LinkOf(FrrEdge one, FrrEdge back, Dictionary<string, string> names, Origin origin)
    {
        var (a, b) = (names[one.From], names[back.From]);
        FrrEdge[] both = [one, back];
        return new LinkEntry(origin)
        {
            Id = one.Local is null ? null : $"{a}~{b}@{one.Local}",
            A = a,
            B = b,
            Directed = false,
            Cost = both.Max(edge => edge.Metric),
            Capacity = both.Min(edge => edge.Megabits),
            Delay = both.Max(edge => edge.Milliseconds),
            Weights = both.Max(edge => edge.IgpMetric) is { } metric ? [("igp-metric", metric)] : null,
            Tags = [.. one.Tags.Union(back.Tags).Order(StringComparer.Ordinal)],
        };
    }
}
