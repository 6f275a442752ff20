using NetDaemon.Formats.Columns;
using NetDaemon.Formats.Drafts;
using NetDaemon.Formats.Input;
using NetDaemon.Formats.Maps;

namespace NetDaemon.Formats.Tables;

/// <summary>A square or a triangle of costs, with the nodes' names above it, beside it, both or neither.</summary>
/// <param name="Rows">Those that hold costs.</param>
/// <param name="First">The first column of costs. A row's name, if it has one, stands just before it.</param>
internal sealed record DistanceMatrix(IEnumerable<Row> Rows, int First, string[] Names, bool HasRowNames)
{
    private const int RowsJudged = 12;

    public static Sureness Recognise(InputFile file, ReadOptions options) => Find(file, options) switch
    {
        null => Sureness.No,

        // Three rows of three numbers may well be links, or sites.
        { Matrix: { Names: ["1", "2", "3"], First: 0 } small } when !small.IsSymmetric() =>
            small.Rows.All(row => Numbers.Parse(row[0]) <= 6 && Numbers.Parse(row[1]) <= 6)
                ? Sureness.No
                : Sureness.Likely,
        _ => Sureness.Certain,
    };

    public static void Read(InputFile file, Layers layers)
    {
        if (file.IsArchive)
        {
            TableReader.Read(file, layers);
            return;
        }

        var (matrix, notation) = Find(file, layers.Draft.Options) ?? throw file.Bad(1,
            "this is no matrix: it needs the same names above and beside it, or as many rows as columns and 0 on "
            + "the diagonal");
        layers.Links.Add(matrix.ToLayer(file.Name, notation));
    }

    public static (DistanceMatrix Matrix, Notation Notation)? Find(InputFile file, ReadOptions options)
    {
        foreach (var (rows, notation) in DelimitedText.Readings(file)
            .Append((file.Lines().Select(line => new Row(line.Number, line.Words())), Notation.Delimited)))
        {
            if (Find(rows.Where(row => row[0] is not ['#' or '%', ..]), options) is { } matrix)
            {
                return (matrix, notation);
            }
        }

        return null;
    }

    public static DistanceMatrix? Find(IEnumerable<Row> rows, ReadOptions options)
    {
        var top = options.Columns.ContainsKey(Field.From) ? [] : rows.Take(RowsJudged).ToList();
        var titles = top.TakeWhile(row => !row.Cells.Any(IsCost)).Count();
        var ofTable = Header.Find(top[..titles], options);
        var isTable = ofTable is { IsCertain: true, IsAlphabet: false };
        var headers = ofTable is { IsCertain: true, IsOfLinks: false } ? 0 : Math.Clamp(top.Count - 2, 0, titles + 1);
        return Enumerable.Range(0, headers)
            .Select(header => WithNamesOnBothSides(rows, top, header)).FirstOrDefault(matrix => matrix is not null)
            ?? (titles < top.Count && !isTable ? Square(rows.Skip(titles), titles > 0 ? top[titles - 1] : null) : null);
    }

    public LinkLayer ToLayer(string file, Notation notation)
    {
        var table = new Table(file, notation);
        var (from, to, costs) = (table[Field.From], table[Field.To], table[Field.Cost]);
        HashSet<int> seen = [];
        foreach (var (index, row) in Rows.Index())
        {
            var (name, at) = (HasRowNames ? row[First - 1] : Names[index], new Origin(file, row.Line));
            var own = PlaceOf(name) is >= 0 and var place && seen.Add(place)
                ? place
                : throw at.Bad($"the row {name.Quoted()} has no column of its name, or comes twice");
            RequireWidth(row, own, at);
            foreach (var column in Enumerable.Range(0, Names.Length).Where(column => column != own))
            {
                if (row[First + column] is var text && !IsGap(text))
                {
                    var entry = table.AddRow(row.Line);
                    from.Add(entry, row.Line, Names[own]);
                    to.Add(entry, row.Line, Names[column]);
                    costs.Add(entry, row.Line, text, row.AreNumbers?[First + column] ?? false);
                }
            }
        }

        return seen.Count == Names.Length
            ? new LinkLayer(table) { Finish = draft => MatrixLinks.Settle(Names, table.Header, draft) }
            : throw table.Header.Bad(
                $"the matrix has no row for {Names.Where((_, at) => !seen.Contains(at)).Listed()}; "
                + "add the row, or remove the column");
    }

    private static bool IsCost(string text) => Spelling.ParseEither(text) is not null;

    private static bool IsGap(string text) =>
        text is "" or "x" or "X" or "—" || Spelling.MeansUnknown(text) || Spelling.MeansUnlimited(text);

    private static bool IsNothing(string text) => IsGap(text) || Spelling.ParseEither(text) == 0;

    private static int StartOf(Row row) => Array.FindIndex(row.Cells, cell => cell.Length > 0);

    private static int EndOf(Row row) => Array.FindLastIndex(row.Cells, cell => cell.Length > 0) + 1;

    private static bool AreDistinct(string[] names) => !names.Contains("") && names.Distinct().Count() == names.Length;

    private static DistanceMatrix? WithNamesOnBothSides(IEnumerable<Row> rows, List<Row> top, int index)
    {
        var (header, side) = (top[index], StartOf(top[index + 1]));
        var hasCorner = header[side] != top[index + 1][side];
        var names = header.Cells[Math.Min(hasCorner ? side + 1 : side, EndOf(header))..EndOf(header)];
        var body = top.Skip(index + 1).Take(names.Length).ToList();
        var matrix = new DistanceMatrix(rows.Skip(index + 1).Where(row => row.Width > 1 || names.Contains(row[side])),
            side + 1, names, HasRowNames: true);

        // Numbered nodes come again in an edge list too, so for them it takes an empty diagonal.
        return names.Length > 1 && AreDistinct(names) && AreDistinct([.. body.Select(row => row[side])])
            && body.TrueForAll(row => matrix.PlaceOf(row[side]) >= 0)
            && body.Take(2).Any(row => row.Cells.Skip(side + 1).Any(IsCost))
            && (!names.Any(IsCost) || (!(hasCorner && IsCost(header[side]))
                && body.TrueForAll(row => IsNothing(row[side + 1 + matrix.PlaceOf(row[side])]))))
                ? matrix
                : null;
    }

    private static DistanceMatrix? Square(IEnumerable<Row> rows, Row? above)
    {
        var top = rows.Take(RowsJudged).ToList();
        var hasRowNames = !IsCost(top[0][0]) && !IsGap(top[0][0]);
        var (first, size) = (hasRowNames ? 1 : 0, top.Max(EndOf) - (hasRowNames ? 1 : 0));
        if (size < 3 || !top.Index().All(row => IsNothing(row.Item[first + row.Index])
                && row.Item.Cells.Length >= first + size
                && row.Item.Cells.Skip(first).All(cell => IsCost(cell) || IsGap(cell)))
            || rows.Take(size + 1).Count() != size)
        {
            return null;
        }

        string[] names = hasRowNames ? [.. rows.Select(row => row[0])]
            : above is { } header && EndOf(header) == size ? header.Cells[..size]
            : [.. Enumerable.Range(1, size).Select(number => Numbers.Show(number))];
        var matrix = new DistanceMatrix(rows, first, names, hasRowNames);

        // Under a header or beside names, "id x y demand" can have a diagonal of zeros by chance.
        return AreDistinct(names) && ((above is null && !hasRowNames) || size > 4 || matrix.IsSymmetric())
            ? matrix
            : null;
    }

    private int PlaceOf(string name) => Array.IndexOf(Names, name) is >= 0 and var place
        ? place
        : Array.FindIndex(Names, other => other.Equals(name, StringComparison.OrdinalIgnoreCase));

    private bool IsSymmetric() => Rows.Take(RowsJudged).ToList() is var top && top.Index().All(one =>
        top.Index().All(other => one.Item[First + other.Index] == other.Item[First + one.Index]));

    /// <summary>Spaces cannot hold the place of a cell, so a short row must be the start of a full one.</summary>
    private void RequireWidth(Row row, int own, Origin at)
    {
        if (EndOf(row) > First + Names.Length || (row.Cells.Length < First + Names.Length
            && (row.Cells.Length > First + own + 1 || row.Cells.Length < First + own || !IsNothing(row[First + own]))))
        {
            throw at.Bad($"the row has {(row.Cells.Length - First).Counted("value")} for {Names.Length} nodes; "
                + "give one for each, with \"-\" where there is no link");
        }
    }
}
