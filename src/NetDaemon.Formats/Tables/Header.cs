using NetDaemon.Formats.Columns;
using NetDaemon.Formats.Drafts;
using NetDaemon.Formats.Input;
using NetDaemon.Formats.Maps;

namespace NetDaemon.Formats.Tables;

/// <summary>The row that names a table's columns, whatever titles stand above it.</summary>
/// <param name="Keys">The columns that no row can do without: a link's ends, or a site's id if it has one.</param>
/// <param name="IsCertain">False where only an id's name shows it, as a title or a row of data might.</param>
internal sealed record Header(Row Row, int[] Keys, bool IsCertain)
{
    /// <summary>How far down a header is looked for.</summary>
    public const int Reach = 100;

    public bool IsOfLinks => Keys.Length == 2;

    /// <summary>Two names alone, which could as well be those of nodes.</summary>
    public bool LooksLikeALink => IsOfLinks && Row.Cells.Length == 2 && IsAlsoAnId(FieldNames.Plain(Row[Keys[0]]));

    /// <summary>"A" and "B" name the ends of links, but with "C" they may be the nodes of a matrix.</summary>
    public bool IsAlphabet => IsOfLinks
        && string.Concat(Row[Keys[0]], Row[Keys[1]], Row[Keys[1] + 1])
            .Equals("abc", StringComparison.OrdinalIgnoreCase);

    /// <summary>The higher, the surer.</summary>
    public int Rank => !IsCertain ? 0 : Keys.Length == 0 ? 1 : 2;

    /// <summary>The first of the surest headers, or else the widest.</summary>
    public static Header? Find(IReadOnlyList<Row> rows, ReadOptions options) => rows
        .Select((row, index) => Of(row, index > 0 ? rows[index - 1] : null, rows.Skip(index + 1).Take(3), options))
        .OfType<Header>().MaxBy(header => (header.Rank, header.IsCertain ? 0 : header.Row.Width));

    /// <summary>Whether "a b" is a link after all, because a or b comes again.</summary>
    public bool MayBeALink(IEnumerable<Row> rows) =>
        LooksLikeALink && rows.Any(row => row.Line > Row.Line && row.Cells.Intersect(Row.Cells).Any());

    private static Header? Of(Row row, Row? above, IEnumerable<Row> below, ReadOptions options)
    {
        var plain = Array.ConvertAll(row.Cells, FieldNames.Plain);
        var (from, to, id) = (Find(Field.From), Find(Field.To), Find(Field.Id));
        var isPlaced = (Find(Field.X) >= 0 && Find(Field.Y) >= 0) || (Find(Field.Lon) >= 0 && Find(Field.Lat) >= 0);
        var hasNumber = row.Cells.Any(cell => Numbers.IsNumber(cell) || Numbers.IsNaN(cell));

        // "a,b,cost" is a header, but "a,b,3" is a link, and so is "a,b" under a row as full as itself.
        var mayBeData = hasNumber || (above?.Width >= row.Width && !options.Columns.ContainsKey(Field.From));
        var hasEnds = from >= 0 && to >= 0 && from != to && !(mayBeData && IsAlsoAnId(plain[from]));

        // A table of sites may well have a "start" and an "end".
        if (hasEnds && (!isPlaced || id < 0 || plain[from] == "from"))
        {
            return new Header(row, [from, to], IsCertain: true);
        }

        // Without an id, "x y" may be a link, so the values below must bear it out.
        var axis = Math.Max(Find(Field.Lat), Find(Field.Y));
        var isCertain = HeadsShapes(row, below.Take(Find(Field.Wkt) >= 0 ? 3 : 1))
            || (isPlaced && (id >= 0
                || below.Any(next => Angles.IsCoordinate(next[axis]) || Angles.Parse(next[axis]) is not null)));
        return isCertain || (id >= 0 && !hasNumber) ? new Header(row, id >= 0 ? [id] : [], isCertain) : null;

        int Find(Field field)
        {
            var name = options.Columns.GetValueOrDefault(field, "");
            return Array.FindIndex(row.Cells, cell => ColumnChoice.IsNamed(cell, name)) is >= 0 and var named
                ? named
                : plain.Index().Select(cell => (Rank: FieldNames.RankOf(field, cell.Item), cell.Index))
                    .Where(cell => cell.Rank >= 0).DefaultIfEmpty((Rank: 0, Index: -1)).Min().Index;
        }
    }

    private static bool HeadsShapes(Row row, IEnumerable<Row> below) => !row.Cells.Any(WktColumn.IsShape)
        && below.Any(next => next.Cells.Length == row.Cells.Length && next.Cells.Any(WktColumn.IsShape));

    private static bool IsAlsoAnId(string name) => name != "src"
        && !name.StartsWith("from", StringComparison.Ordinal)
        && !name.StartsWith("source", StringComparison.Ordinal);
}
