using NetDaemon.Formats.Columns;
using NetDaemon.Formats.Drafts;
using NetDaemon.Formats.Input;

namespace NetDaemon.Formats.Readers;

/// <summary>Matrix Market. Each entry off the diagonal is a link, and its value the cost. Nodes count from 1.</summary>
internal static class MatrixMarketReader
{
    public static void Read(InputFile file, NetworkDraft draft)
    {
        var banner = file.Lines()
            .FirstOrDefault(line => line.Text.Contains("MatrixMarket", StringComparison.OrdinalIgnoreCase));
        var kinds = (banner.Text ?? "").ToLowerInvariant().Words();
        if (kinds.Intersect(["complex", "hermitian", "skew-symmetric", "vector"]).FirstOrDefault() is { } kind)
        {
            throw file.Bad(banner.Number,
                $"a matrix that is {kind.Quoted()} gives no costs; save it as real or as a pattern");
        }

        var lines = file.Lines().Where(line => line.Text[0] is not ('%' or '#'));
        var (isArray, isSymmetric) = (kinds.Contains("array"), kinds.Contains("symmetric"));
        var (size, count, at) = SizeOf(file, lines.FirstOrDefault(), isArray, isSymmetric);
        if (lines.Count() - 1 is var found && found != (count ?? found))
        {
            throw at.Bad($"the size line calls for {count} entries, and the file has {found}");
        }

        draft.AddNumberedNodes(size, at);
        var table = new Table(file.Name);
        foreach (var (line, words)
            in isArray ? InColumns(lines.Skip(1), size, isSymmetric) : lines.Skip(1).Select(Entry))
        {
            AddEntry(table, file.At(line.Number), line, words, draft);
        }

        LinkRows.Read(table, draft, directed: !isSymmetric && banner.Text is not null);
        if (draft.Links.Find(link => link.Cost < 0) is { } negative)
        {
            throw negative.Origin.Bad(
                $"the value {Numbers.Show(negative.Cost!.Value)} is no cost; "
                    + "to read the pattern alone, give --column cost=");
        }

        LinkRules.JoinOpposites(draft);
        draft.Mesh = false;
        draft.Notes.Add("The diagonal is not read.");
    }

    private static (Line, string[]) Entry(Line line) => (line, line.Words());

    /// <summary>Some collections write the size once, and then the count.</summary>
    private static (int Size, long? Count, Origin At) SizeOf(InputFile file, Line line, bool isArray, bool isSymmetric)
    {
        var (at, words) = (file.At(Math.Max(line.Number, 1)), (line.Text ?? "").Words());
        if (words.Length is not (2 or 3))
        {
            throw at.Bad(
                $"{(line.Text ?? "").Quoted()} stands where the rows, the columns and the count of entries belong");
        }

        var (size, second) = (file.CountOfNodes(at, "rows", words[0]), at.Count("columns", words[1]));
        return (isArray || words.Length == 3) && second != size
            ? throw at.Bad($"a matrix of {size} rows and {second} columns is no network, which needs a square")
            : (size, isArray ? size * (isSymmetric ? size + 1L : 2L * size) / 2
                : words.Length == 3 ? at.Count("entries", words[2])
                : second != size ? second
                : null, at);
    }

    /// <summary>An array has every value, column by column, and 0 where there is no link.</summary>
    private static IEnumerable<(Line, string[])> InColumns(IEnumerable<Line> lines, int size, bool isSymmetric) =>
        Enumerable.Range(1, size)
            .SelectMany(column => Enumerable.Range(1, size).Skip(isSymmetric ? column - 1 : 0)
                .Select(row => (row, column)))
            .Zip(lines, (cell, line) =>
                (line, (string[])[Numbers.Show(cell.row), Numbers.Show(cell.column), line.Text]))
            .Where(entry => Numbers.Parse(entry.line.Text) != 0);

    private static void AddEntry(Table table, Origin at, Line line, string[] words, NetworkDraft draft)
    {
        if (words.Length is not (2 or 3))
        {
            throw at.Bad($"{line.Text.Quoted()} is not a row and a column, with or without a value");
        }

        var a = draft.NumberedNode(at.Count("row", words[0]), at);
        var b = draft.NumberedNode(at.Count("column", words[1]), at);
        if (a.Id != b.Id && !Spelling.MeansUnlimited(words[^1]))
        {
            var row = table.AddRow(at.Line);
            table[Field.From].Add(row, at.Line, a.Id);
            table[Field.To].Add(row, at.Line, b.Id);
            table["weight"].Add(row, at.Line, words.ElementAtOrDefault(2));
        }
    }
}
