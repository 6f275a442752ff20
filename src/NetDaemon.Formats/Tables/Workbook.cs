using System.Globalization;
using System.IO.Compression;
using ExcelDataReader;
using NetDaemon.Formats.Columns;
using NetDaemon.Formats.Drafts;
using NetDaemon.Formats.Input;
using NetDaemon.Formats.Maps;

namespace NetDaemon.Formats.Tables;

/// <summary>
/// Finds the tables in a workbook. A sheet without a header is passed over, unless the user named it.
/// </summary>
internal static class Workbook
{
    public static (List<Sheet> Sheets, List<LinkLayer> Matrices) Read(InputFile file, NetworkDraft draft)
    {
        var options = draft.Options;
        List<Sheet> sheets = [];
        List<LinkLayer> matrices = [];
        List<string> names = [];
        if (file.Bytes[0] != 'P')
        {
            throw file.Bad(0, "this is an old .xls file, or one with a password; save it as a plain .xlsx");
        }

        try
        {
            TextDecoder.KnowCodePages();
            using var reader = ExcelReaderFactory.CreateOpenXmlReader(Prepared(file));
            do
            {
                names.Add(reader.Name ?? "");
                var isNamed = options.Sheets.Contains(names[^1], StringComparer.OrdinalIgnoreCase);
                if (isNamed || (options.Sheets.Count == 0 && reader.VisibleState == "visible"))
                {
                    var (name, rows) = ($"{file.Name}, sheet {names[^1].Quoted()}", Rows(reader).ToList());
                    var matrix = DistanceMatrix.Find(rows, options)?.ToLayer(name, Notation.Workbook);
                    matrices.AddRange(matrix is null ? [] : [matrix]);
                    sheets.AddRange(matrix is null ? ReadSheet(name, rows, options, isNamed) : []);
                }
            }
            while (reader.NextResult());
        }
        catch (Exception error) when (error is not (BadFileException or OutOfMemoryException))
        {
            // The library lets through whatever a damaged archive makes it throw.
            throw file.Bad(0, "this is not a workbook that can be read; save it again from a spreadsheet program");
        }

        // Beside a table of links, a matrix is more likely one of traffic.
        var count = sheets.Count + (sheets.Exists(sheet => sheet.Header.IsOfLinks) ? 0 : matrices.Count);
        if (names.Count > count && count > 0)
        {
            draft.Notes.Add($"Tables were read from {count} of the sheets {names.Listed()}.");
        }

        return options.Sheets.Except(names, StringComparer.OrdinalIgnoreCase).FirstOrDefault() is { } absent
            ? throw file.Bad(0, $"there is no sheet {absent.Quoted()}, only {names.Listed()}")
            : count > 0 ? (sheets, matrices)
            : throw file.Bad(
                0, $"none of the sheets {names.Listed()} has a header of sites (x, y or lat, lon) or of links "
                    + "(from and to); name other columns as in --column x=NAME");
    }

    /// <summary>The library takes errors and formulas without a value for empty, so they are marked first.</summary>
    private static MemoryStream Prepared(InputFile file)
    {
        using var original = new ZipArchive(new MemoryStream(file.Bytes));
        if (original.Entries.Sum(entry => (double)entry.Length) > Gzip.LargestBytes)
        {
            throw Gzip.TooLarge(file.Name);
        }

        using var book = new StreamReader(original.GetEntry("xl/workbook.xml")?.Open() ?? Stream.Null);
        var isStale = book.ReadToEnd().Contains("fullCalcOnLoad=\"1\"");
        var copy = new MemoryStream();
        copy.Write(file.Bytes);
        using (var archive = new ZipArchive(copy, ZipArchiveMode.Update, leaveOpen: true))
        {
            foreach (var sheet in original.Entries.Where(entry => entry.FullName.Contains("worksheets/")))
            {
                using var reader = new StreamReader(sheet.Open());
                if (reader.ReadToEnd() is var xml && Formulas.Marked(xml, isStale) is var marked && marked != xml)
                {
                    archive.GetEntry(sheet.FullName)!.Delete();
                    using var writer = new StreamWriter(archive.CreateEntry(sheet.FullName).Open());
                    writer.Write(marked);
                }
            }
        }

        copy.Position = 0;
        return copy;
    }

    private static Sheet[] ReadSheet(string name, List<Row> rows, ReadOptions options, bool isNamed)
    {
        if (Header.Find([.. rows.Take(Header.Reach)], options) is { } header)
        {
            return [Sheet.Of(name, Notation.Workbook, header, rows.Where(row => row.Line > header.Row.Line))];
        }

        var first = rows.Select(row => new Line(row.Line, string.Join(", ", row.Cells))).FirstOrDefault();
        return isNamed ? throw Sheet.NoHeader(name, first) : [];
    }

    private static IEnumerable<Row> Rows(IExcelDataReader reader)
    {
        for (var line = 1; reader.Read(); line++)
        {
            var columns = Enumerable.Range(0, reader.FieldCount);
            var row = new Row(
                line,
                [.. columns.Select(column => TextOf(reader, column))],
                [.. columns.Select(column => reader.GetValue(column) is double)]);
            if (!row.IsEmpty)
            {
                yield return row;
            }
        }
    }

    private static string TextOf(IExcelDataReader reader, int column) => reader.GetValue(column) switch
    {
        null => "",

        // The number 7 in the format "000" is the id 007 to whoever looks at it.
        double number when double.IsInteger(number) && reader.GetNumberFormatString(column) is ['0', '0', ..] format
            && format.All(digit => digit == '0')
            => number.ToString(format, CultureInfo.InvariantCulture),
        double number when double.IsInteger(number) && Math.Abs(number) < 1e18 =>
            ((long)number).ToString(CultureInfo.InvariantCulture),
        DateTime time => time.ToString(time == time.Date ? "yyyy-MM-dd" : "s", CultureInfo.InvariantCulture),
        var value => Convert.ToString(value, CultureInfo.InvariantCulture)!.Trim(),
    };
}
