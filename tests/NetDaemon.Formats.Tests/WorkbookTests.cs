using System.IO.Compression;
using NetDaemon.Formats.Drafts;
using NetDaemon.Formats.Input;
using static NetDaemon.Formats.Tests.Reading;

namespace NetDaemon.Formats.Tests;

public sealed class WorkbookTests
{
    private const string Main = "xmlns=\"http://schemas.openxmlformats.org/spreadsheetml/2006/main\"";
    private const string Relations = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";

    private static readonly (string, object?[][]) Notes = ("Read me", [["Name", "Ann"], ["Ask before changing."]]);

    private static readonly (string, object?[][]) Sites = ("Sites",
        [["Our sites"], [], [null, "ID", "x", "y"], [null, "007", 1.234, "2,5"], [], [null, 7.0, 3.0, "4.000"],
            [null, new Padded(8), 5.0, 6.0]]);

    [Fact]
    public void The_tables_are_found_among_the_sheets() => Assert.Equal(
        "on the plane\n007 at 1.234,2.5\n7 at 3,4000\n008 at 5,6\n007 -- 7 cost=1.5",
        Read(Book(Notes, ("Links", [["from", "to", "cost"], ["007", 7.0, 1.5]]), Sites)).Show());

    [Fact]
    public void An_error_cell_is_refused_with_its_sheet_and_row() => Assert.StartsWith(
        "file, sheet \"Links\", line 3: cost = \"#DIV/0!\" is not a number",
        Assert.Throws<BadFileException>(
            () => Read(Book(("Links", [["from", "to", "cost"], [], ["a", "b", "#DIV/0!"]])))).Message);

    [Fact]
    public void A_formula_without_a_value_is_refused_where_it_would_be_used()
    {
        Assert.Contains("line 2: the formula in cell C2 has no saved value", Assert.Throws<BadFileException>(
            () => Read(Book(("Links", [["from", "to", "cost", "km"], ["a", "b", "=D2*9", 1.0]])))).Message);
        Assert.Contains("cell C2",
            Assert.Single(Read(Book(("Links", [["from", "to", "note"], ["a", "b", "=A2"]]))).Warnings));
    }

    [Fact]
    public void A_sheet_may_be_a_matrix_of_the_sites_on_another() => Assert.EndsWith(
        "\n007 -- 7 cost=1.5",
        Read(Book(Sites, ("km", [[null, null, "007", 7.0], [null, "007", 0.0, 1.5], [null, 7.0, 1.5, 0.0]]))).Show());

    [Fact]
    public void Two_sheets_of_sites_need_a_choice()
    {
        var book = Book(Sites, ("Plan B", [["id", "x", "y"], ["z", 1.0, 1.0]]));

        Assert.Contains("choose with --sheet", Assert.Throws<BadFileException>(() => Read(book)).Message);
        Assert.Equal("a mesh on the plane\nz at 1,1", Read(book, new ReadOptions { Sheets = ["plan b"] }).Show());
        Assert.Contains("no sheet \"C\"",
            Assert.Throws<BadFileException>(() => Read(book, new ReadOptions { Sheets = ["C"] })).Message);
    }

    [Fact]
    public void A_mangled_workbook_is_read_or_refused() =>
        Assert.InRange(Mangling.CountRefusals(Book(Sites), new(), rounds: 300), 1, 300);

    private static byte[] Book(params (string Name, object?[][] Rows)[] sheets)
    {
        var bytes = new MemoryStream();
        using (var zip = new ZipArchive(bytes, ZipArchiveMode.Create))
        {
            Add("xl/workbook.xml", $"<workbook {Main} xmlns:r=\"{Relations}\"><sheets>"
                + Each(
                    sheets, (sheet, number) =>
                        $"<sheet name=\"{sheet.Name}\" sheetId=\"{number}\" r:id=\"r{number}\"/>")
                            + "</sheets></workbook>");
            Add("xl/_rels/workbook.xml.rels",
                "<Relationships xmlns=\"http://schemas.openxmlformats.org/package/2006/relationships\">"
                + Each(
                    sheets, (_, number) =>
                        $"<Relationship Id=\"r{number}\" Type=\"{Relations}/worksheet\" "
                        + $"Target=\"worksheets/sheet{number}.xml\"/>")
                + "</Relationships>");
            Add("xl/styles.xml", $"<styleSheet {Main}><numFmts><numFmt numFmtId=\"164\" formatCode=\"000\"/></numFmts>"
                + "<cellXfs><xf numFmtId=\"0\"/><xf numFmtId=\"164\" applyNumberFormat=\"1\"/></cellXfs></styleSheet>");
            foreach (var (index, sheet) in sheets.Index())
            {
                Add($"xl/worksheets/sheet{index + 1}.xml",
                    $"<worksheet {Main}><sheetData>{Each(sheet.Rows, RowOf)}</sheetData></worksheet>");
            }

            void Add(string name, string xml)
            {
                var entry = zip.CreateEntry(name);
                entry.LastWriteTime = new DateTime(2020, 1, 1);
                using var writer = new StreamWriter(entry.Open());
                writer.Write(xml);
            }
        }

        return bytes.ToArray();
    }

    private static string RowOf(object?[] cells, int row) =>
        cells.Length == 0 ? "" : $"<row r=\"{row}\">" + Each(cells, (value, column) =>
            $"<c r=\"{(char)('@' + column)}{row}\"" + value switch
            {
                null => "/>",
                Padded padded => $" s=\"1\"><v>{padded.Number}</v></c>",
                string and ['#', ..] => $" t=\"e\"><f>1/0</f><v>{value}</v></c>",
                string and ['=', .. var formula] => $"><f>{formula}</f><v /></c>",
                string => $" t=\"inlineStr\"><is><t>{value}</t></is></c>",
                _ => $"><v>{value}</v></c>",
            }) + "</row>";

    private static string Each<T>(T[] items, Func<T, int, string> write) =>
        string.Concat(items.Select((item, index) => write(item, index + 1)));

    /// <summary>A number that is shown with three digits.</summary>
    private sealed record Padded(int Number);
}
