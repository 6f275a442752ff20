using System.Text;
using System.Text.Json;
using System.Text.RegularExpressions;

namespace NetDaemon.Formats.Input;

/// <summary>A JSON object whose large arrays are read one item at a time, each with its line.</summary>
internal sealed partial class JsonInput
{
    private const int Deepest = 64;

    private static readonly JsonReaderOptions Lenient =
        new() { AllowTrailingCommas = true, CommentHandling = JsonCommentHandling.Skip, MaxDepth = Deepest };

    private readonly InputFile _file;
    private readonly byte[] _bytes;
    private readonly Dictionary<string, int> _starts = [];

    public JsonInput(InputFile file)
    {
        (_file, _bytes) = (file, Encoding.UTF8.GetBytes(WithPythonNumbersQuoted(file.Text)));
        var reader = new Utf8JsonReader(_bytes, Lenient);
        try
        {
            FindMembers(ref reader);
            RequireValidEscapes();
        }
        catch (JsonException error)
        {
            var line = (int)(error.LineNumber ?? 0) + 1;
            var rest = _bytes.AsSpan((int)reader.BytesConsumed..);
            var near = Encoding.UTF8.GetString(rest[..Math.Min(40, rest.Length)]).OnOneLine();
            var cause = reader.CurrentDepth >= Deepest - 1 ? $"it is nested more than {Deepest} deep"
                : reader is { CurrentDepth: 0, TokenType: JsonTokenType.EndObject }
                    ? "more follows its end, and a file may hold only one object"
                : _bytes.AsSpan().TrimEnd(" \t\n"u8) is not [.., (byte)'}'] || rest.Trim(" \t\n"u8).IsEmpty
                    ? "look for a missing bracket, or whether the file is cut short"
                : "look there for a missing comma, bracket or double quote";
            throw file.Bad(line, $"this is not valid JSON, near {near.Quoted()}; {cause}");
        }
    }

    public IEnumerable<string> Names => _starts.Keys;

    public JsonElement Whole => ValueAt(0);

    public bool Has(string name) => _starts.ContainsKey(name);

    public int LineOf(string name) => LineAt(_starts.GetValueOrDefault(name));

    public JsonElement? Member(string name) => _starts.TryGetValue(name, out var start) ? ValueAt(start) : null;

    /// <summary>
    /// Visits the objects of an array, if there is one of this name. Each lasts as long as its visit.
    /// </summary>
    public void ForEach(string name, Action<JsonElement, int> visit)
    {
        if (!_starts.TryGetValue(name, out var start))
        {
            return;
        }

        var json = _bytes.AsSpan(start);
        var reader = new Utf8JsonReader(json, Lenient);
        var (line, counted) = (LineAt(start), 0);
        if (!reader.Read() || reader.TokenType != JsonTokenType.StartArray)
        {
            throw _file.Bad(line, $"{name.Quoted()} is not a list; write it like [{{\"id\": \"a\"}}, …]");
        }

        while (reader.Read() && reader.TokenType != JsonTokenType.EndArray)
        {
            line += json[counted..(int)reader.TokenStartIndex].Count((byte)'\n');
            counted = (int)reader.TokenStartIndex;
            using var item = JsonDocument.ParseValue(ref reader);
            if (item.RootElement.ValueKind != JsonValueKind.Object)
            {
                throw _file.Bad(line, $"{item.RootElement.GetRawText().OnOneLine().Quoted()} in {name.Quoted()} is not "
                    + "an object; write a node like {\"id\": 1}, and a link like {\"source\": 1, \"target\": 2}");
            }

            visit(item.RootElement, line);
        }
    }

    /// <summary>
    /// Python writes Infinity and NaN bare, which JSON does not allow. As text, they are judged where they are used.
    /// </summary>
    private static string WithPythonNumbersQuoted(string text) => text.Contains("Infinity") || text.Contains("NaN")
        ? StringOrPythonNumber().Replace(text, match => match.ValueSpan[0] == '"' ? match.Value : $"\"{match.Value}\"")
        : text;

    [GeneratedRegex(@"""(?>[^""\\\n]+|\\.)*""?|-?Infinity|NaN")]
    private static partial Regex StringOrPythonNumber();

    private void FindMembers(ref Utf8JsonReader reader)
    {
        if (!reader.Read() || reader.TokenType != JsonTokenType.StartObject)
        {
            throw _file.Bad(LineAt(reader.TokenStartIndex),
                "the JSON is not an object with \"nodes\" or \"features\"; put a list of sites in {\"nodes\": …}");
        }

        while (reader.Read() && reader.TokenType == JsonTokenType.PropertyName)
        {
            var name = TextOf(ref reader);
            reader.Read();
            if (!_starts.TryAdd(name, (int)reader.TokenStartIndex))
            {
                throw _file.Bad(LineAt(reader.TokenStartIndex), $"{name.Quoted()} is given twice");
            }

            reader.Skip();
        }

        // This throws if anything follows the object.
        reader.Read();
    }

    /// <summary>
    /// Half of a surrogate pair passes for JSON, and would fail only when some reader asks for its text.
    /// </summary>
    private void RequireValidEscapes()
    {
        if (_bytes.AsSpan().IndexOf("\\u"u8) < 0)
        {
            return;
        }

        for (var reader = new Utf8JsonReader(_bytes, Lenient); reader.Read();)
        {
            _ = reader.ValueIsEscaped ? TextOf(ref reader) : null;
        }
    }

    private string TextOf(ref Utf8JsonReader reader)
    {
        try
        {
            return reader.GetString()!;
        }
        catch (InvalidOperationException)
        {
            throw _file.Bad(LineAt(reader.TokenStartIndex),
                $"{Encoding.UTF8.GetString(reader.ValueSpan).Quoted()} holds half a character");
        }
    }

    private JsonElement ValueAt(int start)
    {
        var reader = new Utf8JsonReader(_bytes.AsSpan(start), Lenient);
        return JsonElement.ParseValue(ref reader);
    }

    private int LineAt(long offset) => _bytes.AsSpan(0, (int)offset).Count((byte)'\n') + 1;
}
