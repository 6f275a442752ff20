using NetDaemon.Formats.Columns;
using NetDaemon.Formats.Drafts;
using NetDaemon.Formats.Input;

namespace NetDaemon.Formats.Tables;

/// <summary>A row that is not empty, with its cells trimmed.</summary>
/// <param name="AreNumbers">Which cells a workbook holds as numbers.</param>
internal readonly record struct Row(int Line, string[] Cells, bool[]? AreNumbers = null)
{
    public bool IsEmpty => Array.TrueForAll(Cells, cell => cell.Length == 0);

    /// <summary>How many cells are filled.</summary>
    public int Width => Cells.Count(cell => cell.Length > 0);

    public string this[int column] => column >= 0 && column < Cells.Length ? Cells[column] : "";
}

/// <summary>The row that names a table's columns, whatever titles stand above it.</summary>
/// <param name="Keys">The columns that no row can do without: a link's ends, or a site's id.</param>
/// <param name="IsCertain">False where only an id's name shows it, as a title or a row of data might.</param>
internal sealed record Header(Row Row, int[] Keys, bool IsCertain)
{
    /// <summary>How far down a header is looked for.</summary>
    public const int Reach = 100;

    public bool IsOfLinks => Keys.Length == 2;

    /// <summary>Two names alone, which could as well be those of nodes.</summary>
    public bool LooksLikeALink => IsOfLinks && Row.Cells.Length == 2 && IsAlsoAnId(FieldNames.Plain(Row[Keys[0]]));

    /// <summary>The first certain header, or else the widest.</summary>
    public static Header? Find(IReadOnlyList<Row> rows, ReadOptions options) => rows
        .Select((row, index) => Of(row, index > 0 ? rows[index - 1] : null, options)).OfType<Header>()
        .MaxBy(header => (header.IsCertain, header.IsCertain ? 0 : header.Row.Width));

    /// <summary>Whether "a b" is a link after all, because a or b comes again.</summary>
    public bool MayBeALink(IEnumerable<Row> rows) =>
        LooksLikeALink && rows.Any(row => row.Line > Row.Line && row.Cells.Intersect(Row.Cells).Any());

    private static Header? Of(Row row, Row? above, ReadOptions options)
    {
        var plain = Array.ConvertAll(row.Cells, FieldNames.Plain);
        var (from, to, id) = (Find(Field.From), Find(Field.To), Find(Field.Id));
        var isPlaced = (Find(Field.X) >= 0 && Find(Field.Y) >= 0) || (Find(Field.Lon) >= 0 && Find(Field.Lat) >= 0);
        var hasNumber = row.Cells.Any(Numbers.IsNumber);

        // "a,b,cost" is a header, but "a,b,3" is a link, and so is "a,b" under a row as full as itself.
        var mayBeData = hasNumber || (above?.Width >= row.Width && !options.Columns.ContainsKey(Field.From));
        var hasEnds = from >= 0 && to >= 0 && from != to && !(mayBeData && IsAlsoAnId(plain[from]));

        // A table of sites may well have a "start" and an "end".
        if (hasEnds && (!isPlaced || id < 0 || plain[from] == "from"))
        {
            return new Header(row, [from, to], IsCertain: true);
        }

        return id >= 0 && (isPlaced || !hasNumber) ? new Header(row, [id], isPlaced) : null;

        int Find(Field field)
        {
            var name = options.Columns.GetValueOrDefault(field, "");
            return Array.FindIndex(row.Cells, cell => ColumnChoice.IsNamed(cell, name)) is >= 0 and var named
                ? named
                : plain.Index().Select(cell => (Rank: FieldNames.RankOf(field, cell.Item), cell.Index))
                    .Where(cell => cell.Rank >= 0).DefaultIfEmpty((Rank: 0, Index: -1)).Min().Index;
        }
    }

    private static bool IsAlsoAnId(string name) => name != "src"
        && !name.StartsWith("from", StringComparison.Ordinal)
        && !name.StartsWith("source", StringComparison.Ordinal);
}
