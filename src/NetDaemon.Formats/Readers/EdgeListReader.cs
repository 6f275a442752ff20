using System.Text.RegularExpressions;
using NetDaemon.Formats.Columns;
using NetDaemon.Formats.Drafts;
using NetDaemon.Formats.Input;
using NetDaemon.Formats.Tables;

namespace NetDaemon.Formats.Readers;

/// <summary>A link on each line: its ends, and then its cost and other numbers, or NetworkX's dictionary.</summary>
internal static partial class EdgeListReader
{
    /// <summary>Whether the first row could be a link, or a header of links.</summary>
    public static bool Fits(InputFile file, List<Row> rows)
    {
        if (rows is not [{ Cells: [var a, var b, .. var values] }, ..])
        {
            return false;
        }

        // A table whose header is not known must not pass for links, nor "id,x,y" without one.
        var isCommaSeparated = BareRows.SeparatorOf(file) is ',' or ';';
        var isNamedAsTable = Path.GetExtension(file.Name.Replace(".gz", "")).ToLowerInvariant() is ".csv" or ".tsv";
        return HeaderInRow(rows, new ReadOptions()) is not null || values switch
        {
            [] => !(isCommaSeparated || isNamedAsTable) || (Numbers.IsNumber(a) && Numbers.IsNumber(b)),
            [['{', ..]] => true,
            _ => values.All(value => Numbers.IsNumber(value) || Numbers.IsNaN(value))
                && !((isCommaSeparated || isNamedAsTable) && Numbers.IsNumber(b)),
        };
    }

    public static void Read(InputFile file, NetworkDraft draft)
    {
        LinkRows.Read(TableOf(file, draft.Options), draft);
        Finish(draft);
        if (draft.Options.Format is null && BareColumns.Judge(file, draft.Options).MayBeCoordinates)
        {
            draft.Warn(file.At(0), "these numbers look like coordinates, and are read as the ends of links; "
                + "give --format points if they are coordinates, or --format edges if they are not");
        }
    }

    public static Header? HeaderOf(InputFile file, List<Row> rows, ReadOptions options) =>
        HeaderInRow(rows, options) ?? HeaderInComment(file, rows, options);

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
        var (table, first) = (new Table(file.Name), BareRows.Of(file).Take(1).ToList());
        var header = HeaderOf(file, first, options);
        var width = header?.Row.Cells.Length ?? first.FirstOrDefault().Cells?.Length ?? 2;
        Column[] columns = header is null
            ? [table[Field.From], table[Field.To],
                .. Enumerable.Range(3, Math.Max(width - 2, 0)).Select(number => table[$"column{number}"])]
            : [.. header.Row.Cells.Select(name => table[name])];
        foreach (var row in BareRows.Of(file).Where(row => row.Line != header?.Row.Line))
        {
            var dictionary = row.Cells is [_, _, ['{', ..] text, ..] ? text : null;
            var index = table.AddRow(
                dictionary is null ? row : row with { Cells = [row[0], row[1], "", .. row.Cells[3..]] }, columns);
            if (dictionary is not null)
            {
                AddDictionary(table, index, row.Line, dictionary);
            }
        }

        return table;
    }

    private static Header? HeaderInRow(List<Row> rows, ReadOptions options) =>
        Header.Find([.. rows.Take(1)], options) is { IsOfLinks: true, LooksLikeALink: false } header
        && !header.Row.Cells[^1].StartsWith('{')
            ? header
            : null;

    /// <summary>As in "# from to cost capacity", just above the first link.</summary>
    private static Header? HeaderInComment(InputFile file, List<Row> rows, ReadOptions options) =>
        rows is [var first, ..] && BareRows.CommentAbove(file, first) is { } names
        && names.Cells.Length == first.Cells.Length && Header.Find([names], options) is { Keys: [0, 1] } header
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

    [GeneratedRegex("""['"](?<name>[^'"]*)['"]:\s*('(?<value>[^']*)'|"(?<value>[^"]*)"|"""
        + """np\.\w+\((?<value>[^)]*)\)|(?<value>\{[^}]*\}|[^,}]*))""",
        RegexOptions.NonBacktracking)]
    private static partial Regex DictionaryEntry();
}
