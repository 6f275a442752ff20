using System.Text.RegularExpressions;
using NetDaemon.Formats.Columns;
using NetDaemon.Formats.Drafts;
using NetDaemon.Formats.Input;
using NetDaemon.Formats.Tables;

namespace NetDaemon.Formats.Readers;

/// <summary>A link on each line: its ends, and then its cost and other numbers, or NetworkX's dictionary.</summary>
internal static partial class EdgeListReader
{
    public static bool Recognises(InputFile file)
    {
        var rows = Rows(file).Take(Header.Reach).ToList();
        if (rows is not [{ Cells: [var a, var b, .. var values] }, ..])
        {
            return false;
        }

        // A table whose header is not known must not pass for links, nor "id,x,y" without one.
        var isCommaSeparated = SeparatorOf(DataLines(file).First()) is ',' or ';';
        var isNamedAsTable = Path.GetExtension(file.Name.Replace(".gz", "")).ToLowerInvariant() is ".csv" or ".tsv";
        return HeaderOf(rows, new ReadOptions()) is not null || values switch
        {
            [] => !(isCommaSeparated || isNamedAsTable) || (Numbers.IsNumber(a) && Numbers.IsNumber(b)),
            [['{', ..]] => true,
            _ => values.All(Numbers.IsNumber) && !((isCommaSeparated || isNamedAsTable) && Numbers.IsNumber(b)),
        };
    }

    public static void Read(InputFile file, NetworkDraft draft)
    {
        LinkRows.Read(TableOf(file, draft.Options), draft);
        Finish(draft);
    }

    public static void Finish(NetworkDraft draft)
    {
        draft.AddEndsAsNodes();
        LinkRules.JoinOpposites(draft);
        var unpaired = draft.Links
            .Where(link => link.Directed is null && draft.Options.Directed is null && link.A != link.B);
        var seen = new HashSet<(string, string)>();
        if (unpaired.FirstOrDefault(link => seen.Add((link.A, link.B)) && seen.Contains((link.B, link.A))) is { } back)
        {
            draft.Warn(
                back.Origin, $"{back.A.Quoted()} to {back.B.Quoted()} has other values than the way back; such entries "
                    + "are parallel links, or with --directed one for each way");
        }
    }

    public static Table TableOf(InputFile file, ReadOptions options)
    {
        var (table, first) = (new Table(file.Name), Rows(file).Take(Header.Reach).ToList());
        var header = HeaderOf(first, options) ?? HeaderInComment(file, first, options);
        var width = header?.Row.Cells.Length ?? first.FirstOrDefault().Cells?.Length ?? 2;
        Column[] columns = header is null
            ? [table[Field.From], table[Field.To],
                .. Enumerable.Range(3, Math.Max(width - 2, 0)).Select(number => table[$"column{number}"])]
            : [.. header.Row.Cells.Select(name => table[name])];
        foreach (var (line, cells, _) in Rows(file).Where(row => row.Line != header?.Row.Line))
        {
            var row = table.AddRow(line);
            if (cells.Length != columns.Length)
            {
                var written = string.Join(' ', cells).Quoted();
                throw file.Bad(line, $"{written} has {cells.Length.Counted("value")}, where {columns.Length} belong");
            }

            for (var column = 0; column < cells.Length; column++)
            {
                if (column == 2 && cells[column].StartsWith('{'))
                {
                    AddDictionary(table, row, line, cells[column]);
                }
                else
                {
                    columns[column].Add(row, line, cells[column]);
                }
            }
        }

        return table;
    }

    private static Header? HeaderOf(List<Row> rows, ReadOptions options) =>
        Header.Find([.. rows.Take(1)], options) is { IsOfLinks: true, LooksLikeALink: false } header
        && !header.Row.Cells[^1].StartsWith('{')
            ? header
            : null;

    /// <summary>As in "# from to cost capacity", just above the first link.</summary>
    private static Header? HeaderInComment(InputFile file, List<Row> rows, ReadOptions options) =>
        rows is [var first, ..] && file.Lines().TakeWhile(line => line.Number < first.Line)
            .LastOrDefault() is { Text: not null } comment
        && new Line(comment.Number, comment.Text.TrimStart('#', '%')).Words() is var names
        && names.Length == first.Cells.Length
        && Header.Find([new Row(comment.Number, names)], options) is { Keys: [0, 1] } header
            ? header
            : null;

    private static void AddDictionary(Table table, int row, int line, string text)
    {
        if (!text.EndsWith('}'))
        {
            throw table.OriginOf(row).Bad($"{text.Quoted()} lacks its closing brace");
        }

        foreach (Match entry in DictionaryEntry().Matches(text))
        {
            table[entry.Groups["name"].Value].Add(row, line, entry.Groups["value"].Value);
        }
    }

    private static IEnumerable<Line> DataLines(InputFile file) =>
        file.Lines().Where(line => line.Text[0] is not ('#' or '%'));

    /// <summary>Rocketfuel's names hold commas, so those part values only where nothing else does.</summary>
    private static char SeparatorOf(Line line) =>
        line.Text.Contains('\t') ? '\t'
        : line.Words() is var words && words.Length > 1 && words[0][^1] is not (',' or ';') ? ' '
        : line.Text.Contains(';') ? ';'
        : ',';

    private static IEnumerable<Row> Rows(InputFile file)
    {
        char? separator = null;
        foreach (var whole in DataLines(file))
        {
            var brace = whole.Text.IndexOf(" {", StringComparison.Ordinal);
            var end = brace >= 0 ? brace : whole.Text.IndexOf(" # ", StringComparison.Ordinal);
            var line = end >= 0 ? whole with { Text = whole.Text[..end] } : whole;
            separator ??= SeparatorOf(line);
            var cells = separator == ' ' || (separator == '\t' && !line.Text.Contains('\t'))
                ? line.Words()
                : line.Text.Split(separator.Value,
                    StringSplitOptions.TrimEntries | (separator == '\t' ? StringSplitOptions.RemoveEmptyEntries : 0));
            yield return new Row(line.Number, brace >= 0 ? [.. cells, whole.Text[(brace + 1)..]] : cells);
        }
    }

    [GeneratedRegex("""['"](?<name>[^'"]*)['"]:\s*('(?<value>[^']*)'|"(?<value>[^"]*)"|"""
        + """np\.\w+\((?<value>[^)]*)\)|(?<value>\{[^}]*\}|[^,}]*))""",
        RegexOptions.NonBacktracking)]
    private static partial Regex DictionaryEntry();
}
