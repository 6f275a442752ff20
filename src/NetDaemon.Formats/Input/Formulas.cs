using System.Text.RegularExpressions;

namespace NetDaemon.Formats.Input;

/// <summary>Cells of a workbook whose formulas failed, or were written by a program that computes none.</summary>
internal static partial class Formulas
{
    /// <summary>A noncharacter, which no text holds. The cell's address follows it.</summary>
    public const char UnsavedMark = '\ufdd0';

    public static string Fault(string address) => $"the formula in cell {Wording.Printable(address, 12)} has no saved "
        + "value; open the workbook in a spreadsheet program, and save it from there";

    /// <summary>A sheet's XML with such cells as text.</summary>
    /// <param name="isStale">The workbook asks to be computed when opened, so a 0 may be a placeholder.</param>
    public static string Marked(string xml, bool isStale)
    {
        var cells = FormulaCell().Matches(xml);
        var areZerosUnsaved = isStale && cells.All(cell => cell.Groups["value"].Value is "" or "0");
        xml = FormulaCell().Replace(xml, cell =>
        {
            var (prefix, attributes, value) =
                (cell.Groups["prefix"].Value, cell.Groups["attributes"].Value, cell.Groups["value"]);
            var address = Address().Match(attributes);
            var isEmptyText = attributes.Contains(" t=\"str\"") && !isStale;
            return (value.Length == 0 && !isEmptyText) || areZerosUnsaved
                ? $"<{prefix}c{address} t=\"str\"><{prefix}v>{UnsavedMark}{address.Groups[1]}</{prefix}v></{prefix}c>"
                : cell.Value;
        });
        return ErrorCell().Replace(xml, " t=\"str\"");
    }

    [GeneratedRegex(
        @"<(?<prefix>\w{1,9}:)?c(?<attributes>\s[^<>]{0,200})?(?<!/)>\s*<(\w+:)?f\b[^<>]*(/>|>[^<]*</(\w+:)?f>)\s*"
        + @"(<(\w+:)?v\s*/>|<(\w+:)?v>(?<value>[^<]*)</(\w+:)?v>)?\s*</(\w+:)?c>")]
    private static partial Regex FormulaCell();

    [GeneratedRegex(@"\sr=""(\w+)""")]
    private static partial Regex Address();

    [GeneratedRegex(@" t=""e""(?=[^<>]{0,200}>)")]
    private static partial Regex ErrorCell();
}
