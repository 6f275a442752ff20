using System.Globalization;
using System.Text.Json;
using NetDaemon.Formats.Columns;
using NetDaemon.Formats.Drafts;
using NetDaemon.Formats.Input;

namespace NetDaemon.Formats.Readers;

/// <summary>Node-link JSON, as NetworkX, TopoHub and D3 write it.</summary>
internal static class NodeLinkReader
{
    public static void Read(InputFile file, NetworkDraft draft)
    {
        var (json, graph) = (file.Json, new GraphTables(file));
        if (!json.Has("nodes") || json.Has("adjacency") || (json.Has("links") && json.Has("edges")))
        {
            throw file.Bad(1,
                $"node-link JSON has \"nodes\" and either \"links\" or \"edges\", and this has {json.Names.Listed()}");
        }

        json.ForEach("nodes", (node, line) => AddNode(node, line, graph, draft));
        json.ForEach(json.Has("links") ? "links" : "edges", (link, line) => AddLink(link, line, graph));

        // In D3's first form nodes have no ids, and links count them from 0.
        for (var (row, count) = (0, graph.Ids.Cells.Count == 0 ? graph.Nodes.RowCount : 0); row < count; row++)
        {
            graph.Ids.Add(row, 0, row.ToString(CultureInfo.InvariantCulture));
        }

        graph.ReadInto(draft, json.Member("directed") switch
        {
            null or { ValueKind: JsonValueKind.Null } => null,
            { ValueKind: JsonValueKind.True or JsonValueKind.False } flag => flag.GetBoolean(),
            var other => throw file.Bad(
                json.LineOf("directed"), $"directed = {other.Value.GetRawText().Quoted()} is neither true nor false"),
        });
    }

    private static void AddNode(JsonElement node, int line, GraphTables graph, NetworkDraft draft)
    {
        var row = graph.Nodes.AddRow(line);
        foreach (var member in node.EnumerateObject())
        {
            if (member.Name == "id")
            {
                graph.Ids.Add(row, line, JsonRows.TextOf(member.Value));
            }
            else if (member.Name is "pos" or "position" && PairOf(member.Value) is var (x, y))
            {
                draft.Coordinates = Coordinates.LikelyPlane;
                graph.Nodes["pos.x"].Add(row, line, JsonRows.TextOf(x));
                graph.Nodes["pos.y"].Add(row, line, JsonRows.TextOf(y));
            }
            else
            {
                JsonRows.Add(graph.Nodes, row, line, member);
            }
        }
    }

    private static (JsonElement X, JsonElement Y)? PairOf(JsonElement position) => position.ValueKind switch
    {
        JsonValueKind.Array when position.GetArrayLength() >= 2 => (position[0], position[1]),
        JsonValueKind.Object => (position.Get("x"), position.Get("y")),
        _ => null,
    };

    private static void AddLink(JsonElement link, int line, GraphTables graph)
    {
        var row = graph.Links.AddRow(line);
        var (source, target) = link.TryGetProperty("source", out _) || !link.TryGetProperty("from", out _)
            ? ("source", "target")
            : ("from", "to");
        foreach (var member in link.EnumerateObject())
        {
            if (member.NameEquals(source) || member.NameEquals(target))
            {
                // D3 replaces an end by the node itself.
                var end = member.Value.ValueKind == JsonValueKind.Object ? member.Value.Get("id") : member.Value;
                (member.NameEquals(source) ? graph.Sources : graph.Targets).Add(row, line, JsonRows.TextOf(end));
            }
            else
            {
                JsonRows.Add(graph.Links, row, line, member);
            }
        }
    }
}
