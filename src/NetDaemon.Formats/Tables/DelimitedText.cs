using CsvHelper;
using NetDaemon.Formats.Columns;
using NetDaemon.Formats.Drafts;
using NetDaemon.Formats.Input;

namespace NetDaemon.Formats.Tables;

/// <summary>CSV and its kin. The separator is the one that makes a header of some row near the top.</summary>
internal static class DelimitedText
{
    private const int HeaderReachCharacters = 1 << 16;

    private static readonly char[] Separators = [',', ';', '\t', '|'];

    public static (Header Header, char Separator)? FindHeader(InputFile file, ReadOptions options)
    {
        var start = file.Text[..Math.Min(file.Text.Length, HeaderReachCharacters)];
        List<(Header Header, char Separator)> found = [];
        foreach (var separator in Separators)
        {
            var rows = Rows(file, start, separator, isStrict: false, 0).Take(Header.Reach).ToList();
            if (Header.Find(rows, options) is { } header
                && !(separator == '\t' && options.Format is null && header.MayBeALink(rows)))
            {
                found.Add((header, separator));
            }
        }

        return found.Count > 0
            ? found.MaxBy(one => (one.Header.Rank, one.Header.Row.Cells.Length > 1, -one.Header.Row.Line))
            : null;
    }

    public static Sheet Read(InputFile file, ReadOptions options)
    {
        var (header, separator) = FindHeader(file, options)
            ?? throw Sheet.NoHeader(file.Name, file.Lines().FirstOrDefault());

        // Quotes are checked from the header on; a title may hold anything.
        var (linesAbove, start) = (header.Row.Line - 1, 0);
        for (var line = 0; line < linesAbove; line++)
        {
            start = file.Text.IndexOf('\n', start) + 1;
        }

        var rows = Rows(file, file.Text[start..], separator, isStrict: true, linesAbove).Skip(1);
        var sheet = Sheet.Of(file.Name, NotationOf(separator), header, rows);
        if (header.MayBeALink(rows))
        {
            sheet.Warnings.Add((sheet.Table.Header,
                $"{header.Row.Cells.Listed()} is taken for the header; if it is a link, give --format edges"));
        }

        return sheet;
    }

    /// <summary>The whole file, as each separator near its top would part it.</summary>
    public static IEnumerable<(IEnumerable<Row> Rows, Notation Notation)> Readings(InputFile file) => Separators
        .Where(file.Start.Contains)
        .Select(separator => (Rows(file, file.Text, separator, isStrict: false, 0), NotationOf(separator)));

    private static Notation NotationOf(char separator) => separator == ';' ? Notation.Semicolons : Notation.Delimited;

    private static IEnumerable<Row> Rows(InputFile file, string text, char separator, bool isStrict, int linesAbove)
    {
        CsvMalformedReason? fault = null;
        using var reader = CsvReader.FromText(text, new CsvReaderOptions
        {
            Separator = separator,
            HasHeader = false,
            TrimWhitespace = true,
            TrackLineNumbers = true,
            OnMalformedRecord = record => fault = record.Reason,
        });
        for (; reader.Read(); fault = null)
        {
            var cells = Array.ConvertAll(reader.Current.ToArray(), cell => SpreadsheetText.Unguard(cell.Trim()));
            var row = new Row((int)reader.LineNumber + linesAbove, cells);

            // The seconds of an angle are marked with a quote, which few who type them double.
            if (isStrict && fault is not null && !(fault == CsvMalformedReason.StrayQuote && Array.TrueForAll(
                cells, cell => !cell.Contains('\n') && (!cell.Contains('"') || Angles.Parse(cell) is not null))))
            {
                var written = file.Lines().FirstOrDefault(one => one.Number >= row.Line).Text ?? "";
                throw file.Bad(row.Line, $"{written.Quoted()} is not a row of CSV; close each quote that opens a cell, "
                    + "and put a cell that holds a quote in quotes, with that quote doubled");
            }

            if (!row.IsEmpty)
            {
                yield return row;
            }
        }
    }
}
