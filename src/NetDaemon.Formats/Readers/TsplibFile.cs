using NetDaemon.Formats.Input;

namespace NetDaemon.Formats.Readers;

/// <summary>The parts of a TSPLIB file: keywords with a value, and sections with rows of numbers.</summary>
internal sealed class TsplibFile
{
    private readonly InputFile _file;
    private readonly Dictionary<string, (Line Heading, List<Line> Rows)> _parts = [];

    public TsplibFile(InputFile file)
    {
        _file = file;
        List<Line>? rows = null;
        foreach (var line in file.Lines().Where(line => line.Text[0] != '#').TakeWhile(line => line.Text != "EOF"))
        {
            var keyword = string.Concat(line.Text.TakeWhile(letter => char.IsAsciiLetter(letter) || letter == '_'))
                .ToUpperInvariant();
            var isSection = keyword.EndsWith("_SECTION", StringComparison.Ordinal) || keyword == "FIXED_EDGES";
            if (!isSection && (keyword.Length == 0 || (rows is not null && !line.Text.Contains(':'))))
            {
                (rows ?? throw file.Bad(line.Number, $"{line.Text.Quoted()} is neither a keyword nor in a section"))
                    .Add(line);
                continue;
            }

            rows = isSection ? [] : null;
            var value = line with { Text = line.Text[keyword.Length..].TrimStart().TrimStart(':').Trim() };
            if (!_parts.TryAdd(keyword, (value, rows ?? [])) && keyword != "COMMENT")
            {
                throw file.Bad(line.Number, $"{keyword} stands on line {_parts[keyword].Heading.Number} already");
            }
        }
    }

    public bool Has(string keyword) => _parts.ContainsKey(keyword);

    /// <summary>A keyword's first word; some files go on with a remark.</summary>
    public string? this[string keyword] =>
        _parts.TryGetValue(keyword, out var part) ? part.Heading.Words().FirstOrDefault("").ToUpperInvariant() : null;

    public Origin OriginOf(string keyword) =>
        _file.At(_parts.TryGetValue(keyword, out var part) ? part.Heading.Number : 1);

    public BadFileException Unsupported(string keyword, string supported) =>
        OriginOf(keyword).Bad(
            $"{keyword} {(Has(keyword) ? $"= {this[keyword]!.Quoted()} cannot be read" : "is missing")}; {supported}");

    /// <summary>A section's rows, each of which must have the form given.</summary>
    public IEnumerable<(Origin Origin, string[] Words)> Rows(string section, string form) =>
        LinesOf(section).Select(line =>
            line.Words() is var words && words.Length == form.Count(' ') + 1
                ? (_file.At(line.Number), words)
                : throw _file.Bad(line.Number, $"{line.Text.Quoted()} in {section} is not \"{form}\""));

    /// <summary>A section's words, however they are spread over lines.</summary>
    public IEnumerable<(Origin Origin, string Word)> Words(string section) =>
        LinesOf(section).SelectMany(line => line.Words().Select(word => (_file.At(line.Number), word)));

    public void RequireCount(string section, long found, long wanted, string what)
    {
        if (found != wanted)
        {
            var line = LinesOf(section) is [.., var last] ? _file.At(last.Number) : OriginOf(section);
            throw line.Bad($"{section} has {found} {what}, and DIMENSION = {this["DIMENSION"]} calls for {wanted}");
        }
    }

    private List<Line> LinesOf(string section) => _parts.TryGetValue(section, out var part) ? part.Rows : [];
}
