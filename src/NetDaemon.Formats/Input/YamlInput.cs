using YamlDotNet.Core;
using YamlDotNet.Core.Events;

namespace NetDaemon.Formats.Input;

/// <summary>A text, a list or a mapping of a YAML file. What an alias names is shared, not copied.</summary>
internal sealed class YamlValue(Origin origin)
{
    public Origin Origin => origin;

    /// <summary>Null for a list, a mapping and YAML's null.</summary>
    public string? Text { get; init; }

    /// <summary>Whether the text is the path after windIO's "!include".</summary>
    public bool IsInclude { get; init; }

    public List<YamlValue> Items { get; } = [];

    public OrderedDictionary<string, YamlValue> Members { get; } = [];

    public YamlValue? this[string name] => Members.GetValueOrDefault(name);

    /// <summary>The members whose values are texts.</summary>
    public IEnumerable<(string Name, string Text)> Texts =>
        Members.Where(member => member.Value.Text is not null).Select(member => (member.Key, member.Value.Text!));
}

/// <summary>Reads the first document of a YAML file, or JSON. No tag makes an object of any type.</summary>
internal sealed class YamlInput(InputFile file)
{
    private const int Deepest = 64;

    private readonly Parser _parser = new(new StringReader(file.Text));
    private readonly Dictionary<AnchorName, (YamlValue Value, long Size)> _anchors = [];

    // How many values there would be with every alias written out, which bounds any walk over them.
    private long _size;

    public static YamlValue Read(InputFile file)
    {
        var yaml = new YamlInput(file);
        try
        {
            yaml._parser.Consume<StreamStart>();
            return yaml._parser.TryConsume<DocumentStart>(out _)
                ? yaml.Next(0)
                : throw file.Bad(1, "the file is empty");
        }
        catch (Exception error) when (error is YamlException or InvalidOperationException or ArgumentException)
        {
            var line = (int)((error as YamlException)?.Start.Line ?? yaml._parser.Current?.End.Line ?? 1);
            var written = file.Lines().LastOrDefault(one => one.Number <= line).Text ?? "";
            var cure =
                written.Contains("{{") ? "fill in the template first" : "check its indentation, quotes and brackets";
            throw file.Bad(line, $"this is not valid YAML, near {written.Quoted()}; {cure}");
        }
    }

    private YamlValue Next(int depth)
    {
        if (_parser.TryConsume<AnchorAlias>(out var alias))
        {
            return Resolve(alias);
        }

        var (start, before) = (_parser.Consume<NodeEvent>(), _size++);
        var at = file.At((int)start.Start.Line);
        var value = depth > Deepest ? throw at.Bad($"lists and mappings are nested more than {Deepest} deep")
            : start is Scalar { Style: ScalarStyle.Plain, Value: "" or "~" or "null" } or not Scalar ? new YamlValue(at)
            : new YamlValue(at) { Text = ((Scalar)start).Value, IsInclude = start.Tag == "!include" };
        while (start is SequenceStart && !_parser.TryConsume<SequenceEnd>(out _))
        {
            value.Items.Add(Next(depth + 1));
        }

        if (start is MappingStart)
        {
            ReadMembers(value, depth + 1);
        }

        if (!start.Anchor.IsEmpty)
        {
            _anchors[start.Anchor] = (value, _size - before);
        }

        return value;
    }

    private void ReadMembers(YamlValue mapping, int depth)
    {
        List<YamlValue> merged = [];
        while (!_parser.TryConsume<MappingEnd>(out _))
        {
            var (key, value) = (Next(depth), Next(depth));
            if (key.Text == "<<")
            {
                merged.AddRange([value, .. value.Items]);
            }
            else if (key.Text is null)
            {
                throw key.Origin.Bad("a name is missing before the colon; if this is a template, fill it in first");
            }
            else if (!mapping.Members.TryAdd(key.Text, value))
            {
                throw key.Origin.Bad($"{key.Text.Quoted()} is given twice");
            }
        }

        foreach (var (name, value) in merged.SelectMany(other => other.Members))
        {
            mapping.Members.TryAdd(name, value);
        }
    }

    private YamlValue Resolve(AnchorAlias alias)
    {
        var at = file.At((int)alias.Start.Line);
        if (!_anchors.TryGetValue(alias.Value, out var anchor))
        {
            throw at.Bad($"the alias {alias.Value.Value.Quoted()} names nothing that is complete above it");
        }

        _size += anchor.Size;
        return _size <= 100_000 + (4L * file.Text.Length)
            ? anchor.Value
            : throw at.Bad("the aliases make the content far larger than the file; write out what is needed");
    }
}
