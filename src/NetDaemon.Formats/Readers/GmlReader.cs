using System.Net;
using NetDaemon.Formats.Columns;
using NetDaemon.Formats.Drafts;
using NetDaemon.Formats.Input;

namespace NetDaemon.Formats.Readers;

/// <summary>GML, as the Topology Zoo, TopoHub, yEd and NetworkX write it. Each edge is a link of its own.</summary>
internal sealed class GmlReader(InputFile file, NetworkDraft draft)
{
    private readonly Tokens _tokens = new(file, '[', ']');
    private readonly GraphTables _graph = new(file);
    private bool? _directed;

    public static void Read(InputFile file, NetworkDraft draft) => new GmlReader(file, draft).ReadFile();

    private void ReadFile()
    {
        var graphs = 0;
        while (!_tokens.AtEnd)
        {
            if (!Key().Equals("graph", StringComparison.OrdinalIgnoreCase))
            {
                SkipValue();
                continue;
            }

            if (++graphs > 1)
            {
                throw _tokens.Origin.Bad("a second \"graph\" starts here, and a file can give only one network");
            }

            ReadList(ReadGraphMember);
        }

        _graph.ReadInto(draft, _directed);
    }

    private void ReadGraphMember(string key)
    {
        switch (key.ToLowerInvariant())
        {
            case "node":
                ReadNode(_graph.Nodes.AddRow(_tokens.Line));
                break;
            case "edge":
                ReadEdge(_graph.Links.AddRow(_tokens.Line));
                break;
            case "directed":
                _directed = _tokens.Word("0 or 1") switch
                {
                    "0" => false,
                    "1" => true,
                    var other => throw _tokens.Origin.Bad($"directed = {other.Quoted()} is neither 0 nor 1"),
                };
                break;
            default:
                SkipValue();
                break;
        }
    }

    private void ReadNode(int row)
    {
        var (nodes, axes) = (_graph.Nodes, 0);
        ReadList(key =>
        {
            if (key == "graphics" && _tokens.AtOpen)
            {
                ReadList(inner => ReadValue(inner is "x" or "y" ? nodes[$"graphics.{inner}"] : null, row));
            }
            else if (key == "isGroup")
            {
                _graph.Groups.UnionWith(_tokens.Word("0 or 1") == "0" ? [] : [row]);
            }
            else if (key == "pos" && _tokens.Peek() is not ('"' or '['))
            {
                // NetworkX writes a pair as the same key twice.
                draft.Coordinates = Coordinates.LikelyPlane;
                ReadValue(axes++ switch { 0 => nodes["pos.x"], 1 => nodes["pos.y"], _ => null }, row);
            }
            else
            {
                ReadValue(key == "id" ? _graph.Ids : nodes[key], row);
            }
        });
    }

    private void ReadEdge(int row) => ReadList(key =>
        ReadValue(key switch { "source" => _graph.Sources, "target" => _graph.Targets, _ => _graph.Links[key] }, row));

    private void ReadList(Action<string> readMember)
    {
        _tokens.Expect('[');
        for (var line = _tokens.Line; !_tokens.TakeClose(line);)
        {
            readMember(Key());
        }
    }

    private string Key() =>
        _tokens.Word("a key") is var key && !_tokens.WasQuoted && (char.IsLetter(key[0]) || key[0] == '_')
            ? key
            : throw _tokens.Origin.Bad($"{key.Quoted()} stands where a key belongs");

    private void SkipValue() => ReadValue(null, 0);

    private void ReadValue(Column? column, int row)
    {
        if (_tokens.TakeOpen())
        {
            _tokens.SkipList();
            return;
        }

        var value = _tokens.Word("a value");
        if (!_tokens.WasQuoted && _tokens.AtOpen)
        {
            throw _tokens.Origin.Bad($"{value.Quoted()} opens a list where a value belongs");
        }

        column?.Add(row, _tokens.Line, _tokens.WasQuoted ? WebUtility.HtmlDecode(value) : value);
    }
}
