using System.Net;
using NetDaemon.Formats.Columns;
using NetDaemon.Formats.Drafts;
using NetDaemon.Formats.Input;

namespace NetDaemon.Formats.Readers;

/// <summary>GraphML. Each edge is a link of its own, and a yEd group is no node, though those in it are.</summary>
internal sealed class GraphMlReader(XmlInput xml, GraphTables graph, NetworkDraft draft)
{
    private readonly Dictionary<string, Key> _keys = [];
    private readonly Stack<(Table Table, int Row)> _owners = [];
    private readonly Stack<string?> _edgeDefaults = [];
    private readonly List<(string? Id, string? Direction)> _edges = [];
    private Key? _key;
    private bool _inData;
    private bool _hadGraph;
    private bool _isEscapedTwice;

    public static void Read(InputFile file, NetworkDraft draft)
    {
        using var xml = new XmlInput(file);
        var graph = new GraphTables(file);
        var reader = new GraphMlReader(xml, graph, draft);
        while (xml.Next())
        {
            reader.Visit();
        }

        reader.FillInDefaults();
        graph.ReadInto(draft);
    }

    private void Visit()
    {
        switch (xml.Name, xml.IsStart)
        {
            case ("data", false) when _inData && xml.Parent is "node" or "edge" or "graph" or "graphml" or "port":
                ReadData(xml.Text);
                break;
            case (_, _) when _inData:
                ReadDrawing();
                break;
            case ("key", true):
                var id = xml.Required("id");
                _keys[id] = _key = new Key(xml.Attribute("attr.name") ?? id, xml.Attribute("for") ?? "all", xml.Line);
                break;
            case ("default", false) when xml.Parent == "key":
                _key!.Default = xml.Text;
                break;
            case ("data", true) when xml.Parent is "node" or "edge" or "graph" or "graphml" or "port":
                var name = xml.Required("key");
                (_key, _inData) =
                    (_keys.GetValueOrDefault(name) ?? throw xml.Bad($"no <key> declares {name.Quoted()}"), true);
                break;
            case ("graph", true):
                StartGraph();
                break;
            case ("graph", false):
                _edgeDefaults.Pop();
                break;
            case ("node", true):
                graph.Ids.Add(Open(graph.Nodes), xml.Line, xml.Required("id"));
                graph.Groups.UnionWith(xml.Attribute("yfiles.foldertype") is null ? [] : [_owners.Peek().Row]);
                break;
            case ("edge", true):
                StartEdge(Open(graph.Links));
                break;
            case ("node" or "edge", false):
                _owners.Pop();
                break;
            case ("hyperedge", true):
                throw xml.Bad("a <hyperedge> is no link: a link has two ends");
        }
    }

    private int Open(Table table)
    {
        _owners.Push((table, table.AddRow(xml.Line)));
        return _owners.Peek().Row;
    }

    private void StartGraph()
    {
        if (_hadGraph && _edgeDefaults.Count == 0)
        {
            throw xml.Bad("a second <graph> starts here, and a file can give only one network");
        }

        _hadGraph = true;
        _edgeDefaults.Push(xml.Attribute("edgedefault") is var given && given is null or "directed" or "undirected"
            ? given
            : throw xml.Bad($"edgedefault = {given.Quoted()} is neither \"directed\" nor \"undirected\""));
    }

    private void StartEdge(int row)
    {
        graph.Sources.Add(row, xml.Line, xml.Required("source"));
        graph.Targets.Add(row, xml.Line, xml.Required("target"));
        if (xml.Attribute("directed") is { } directed)
        {
            graph.Links["directed"].Add(row, xml.Line, directed);
        }

        _edges.Add((xml.Attribute("id"), _edgeDefaults.TryPeek(out var byDefault) ? byDefault : null));
    }

    private void ReadData(string text)
    {
        _inData = false;
        if (xml.Parent is "node" or "edge")
        {
            var (table, row) = _owners.Peek();
            table[_key!.Name].Add(row, xml.Line, _isEscapedTwice ? WebUtility.HtmlDecode(text) : text);
        }
        else if (xml.Parent == "graph")
        {
            // The Zoo's GraphML was made from its GML, entities and all.
            _isEscapedTwice |= (_key!.Name, text) is ("Creator", "Topology Zoo Toolset");
            draft.Mesh = _key.Name == "mesh" && bool.TryParse(text, out var mesh) ? mesh : draft.Mesh;
        }
    }

    /// <summary>
    /// yEd keeps a node's box and label inside its drawing. A group has one for open and one for closed.
    /// </summary>
    private void ReadDrawing()
    {
        if (!_owners.TryPeek(out var owner) || owner.Table != graph.Nodes)
        {
            return;
        }

        if (xml is { Name: "Geometry", IsStart: true })
        {
            AddOnce("graphics.x", Numbers.Show(Measure("x") + (Measure("width") / 2)));
            AddOnce("graphics.y", Numbers.Show(Measure("y") + (Measure("height") / 2)));
        }
        else if (xml.Name == "NodeLabel" ? !xml.IsStart : xml.Parent == "NodeLabel" && xml.IsStart)
        {
            AddOnce("label", xml.Text.Trim());
        }

        double Measure(string name) => owner.Table.OriginOf(owner.Row).Number(name, xml.Attribute(name) ?? "0");

        void AddOnce(string name, string text) => owner.Table[name].AddOnce(owner.Row, xml.Line, text);
    }

    private void FillInDefaults()
    {
        foreach (var key in _keys.Values.Where(key => !string.IsNullOrWhiteSpace(key.Default)))
        {
            Table[] tables = key.For switch
            {
                "node" => [graph.Nodes],
                "edge" => [graph.Links],
                "all" => [graph.Nodes, graph.Links],
                _ => [],
            };
            Array.ForEach(tables, table => Fill(table, key.Name, key.Line, _ => key.Default));
        }

        Fill(graph.Links, "directed", 0, row => _edges[row].Direction);

        // Where the data has ids, NetworkX has put its keys for parallel links in their place.
        if (graph.Links["id"].Cells.Count == 0)
        {
            Fill(graph.Links, "id", 0, row => _edges[row].Id);
        }
    }

    private static void Fill(Table table, string name, int line, Func<int, string?> valueOf)
    {
        var column = table[name];
        var given = column.Cells.Select(cell => cell.Row).ToHashSet();
        foreach (var row in Enumerable.Range(0, table.RowCount).Where(row => !given.Contains(row)))
        {
            column.Add(row, line, valueOf(row));
        }
    }

    private sealed record Key(string Name, string For, int Line)
    {
        public string? Default { get; set; }
    }
}
