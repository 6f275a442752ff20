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
            var rows = Rows(file, start, separator, CsvMalformedDataHandling.Recover, 0).Take(Header.Reach).ToList();
            if (Header.Find(rows, options) is { } header
                && !(separator == '\t' && options.Format is null && header.MayBeALink(rows)))
            {
                found.Add((header, separator));
            }
        }

        return found.Count > 0
            ? found.MaxBy(one => (one.Header.IsCertain, one.Header.Row.Cells.Length > 1, -one.Header.Row.Line))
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

        var rows = Rows(file, file.Text[start..], separator, CsvMalformedDataHandling.Throw, linesAbove).Skip(1);
        var sheet = Sheet.Of(file.Name, separator == ';' ? Notation.Semicolons : Notation.Delimited, header, rows);
        if (header.MayBeALink(rows))
        {
            sheet.Warnings.Add((sheet.Table.Header,
                $"{header.Row.Cells.Listed()} is taken for the header; if it is a link, give --format edges"));
        }

        return sheet;
    }

    private static IEnumerable<Row> Rows(
        InputFile file, string text, char separator, CsvMalformedDataHandling malformed, int linesAbove)
    {
        using var reader = CsvReader.FromText(text, new CsvReaderOptions
        {
            Separator = separator,
            HasHeader = false,
            TrimWhitespace = true,
            TrackLineNumbers = true,
            MalformedData = malformed,
        });
        while (Next())
        {
            var cells = Array.ConvertAll(reader.Current.ToArray(), cell => SpreadsheetText.Unguard(cell.Trim()));
            if (new Row((int)reader.LineNumber + linesAbove, cells) is { IsEmpty: false } row)
            {
                yield return row;
            }
        }

        bool Next()
        {
            try
            {
                return reader.Read();
            }
            catch (CsvFormatException error)
            {
                var line = (int)error.LineNumber + linesAbove;
                var written = file.Lines().FirstOrDefault(one => one.Number >= line).Text ?? "";
                throw file.Bad(line, $"{written.Quoted()} is not a row of CSV: {Wording.Printable(error.Message)}");
            }
        }
    }
}
