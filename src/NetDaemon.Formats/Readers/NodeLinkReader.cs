using System.Text.Json;
using NetDaemon.Formats.Columns;
using NetDaemon.Formats.Drafts;
using NetDaemon.Formats.Input;

namespace NetDaemon.Formats.Readers;

/// <summary>Node-link JSON, as NetworkX, TopoHub, D3 and NetJSON write it.</summary>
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

        if (graph.Ids.Cells.Count == 0)
        {
            NameNodes(graph, draft);
        }

        graph.ReadInto(draft, json.Member("directed") switch
        {
            null or { ValueKind: JsonValueKind.Null } => null,
            { ValueKind: JsonValueKind.True or JsonValueKind.False } flag => flag.GetBoolean(),
            var other => throw file.Bad(
                json.LineOf("directed"), $"directed = {other.Value.GetRawText().Quoted()} is neither true nor false"),
        });
    }

    /// <summary>In D3's first form links count the nodes from 0. Others call a node's id "name" or the like.</summary>
    private static void NameNodes(GraphTables graph, NetworkDraft draft)
    {
        var end = graph.Sources.Cells.Select(cell => cell.Text).FirstOrDefault(text => !text.All(char.IsAsciiDigit));
        var names = graph.Nodes.Columns.FirstOrDefault(column => column.Cells.Exists(cell => cell.Text == end)
            && FieldNames.Gives(Field.Id, column.Name, new()));
        graph.Ids.Cells.AddRange(names?.Cells
            ?? [.. Enumerable.Range(0, graph.Nodes.RowCount)
                .Select(row => new Cell(row, 0, Numbers.Show(row), false))]);
        draft.Notes.Add(
            names is null ? "No ids: the nodes are numbered from 0." : $"Nodes: id from {names.Name.Quoted()}.");
    }

    private static void AddNode(JsonElement node, int line, GraphTables graph, NetworkDraft draft)
    {
        var row = graph.Nodes.AddRow(line);
        foreach (var member in node.EnumerateObject())
        {
            if (member.Name == "id")
            {
                graph.Ids.Add(row, line, JsonRows.IdOf(member.Value)
                    ?? throw graph.Nodes.OriginOf(row).Bad("the node's \"id\" is no text or number; give it one"));
            }
            else if (member.Name is "pos" or "position" && PairOf(member.Value) is var (x, y))
            {
                draft.Coordinates = Coordinates.LikelyPlane;
                graph.Nodes["pos.x"].Add(row, line, JsonRows.TextOf(x));
                graph.Nodes["pos.y"].Add(row, line, JsonRows.TextOf(y));
            }
            else if (member.Name != "location" || !AddLocation(member.Value, graph.Nodes, row, line))
            {
                JsonRows.Add(graph.Nodes, row, line, member);
            }
        }

        AddLocation(node.Get("properties").Get("location"), graph.Nodes, row, line);
    }

    /// <summary>NetJSON has a latitude and a longitude, or a point of GeoJSON.</summary>
    private static bool AddLocation(JsonElement location, Table nodes, int row, int line)
    {
        var (lon, lat) = PairOf(location.Get("coordinates")) ?? (Find(Field.Lon), Find(Field.Lat));
        if (lon.ValueKind == JsonValueKind.Undefined || lat.ValueKind == JsonValueKind.Undefined)
        {
            return false;
        }

        nodes["location.lng"].AddOnce(row, line, JsonRows.TextOf(lon));
        nodes["location.lat"].AddOnce(row, line, JsonRows.TextOf(lat));
        return true;

        JsonElement Find(Field axis) =>
            Array.Find(location.Members(), member => FieldNames.RankOf(axis, FieldNames.Plain(member.Name)) >= 0).Value;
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
                (member.NameEquals(source) ? graph.Sources : graph.Targets).Add(row, line, JsonRows.IdOf(member.Value));
            }
            else
            {
                JsonRows.Add(graph.Links, row, line, member);
            }
        }
    }
}
