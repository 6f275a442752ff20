using System.Text.RegularExpressions;

namespace NetDaemon.Formats.Tables;

/// <summary>
/// A spreadsheet that opens a CSV runs "=A1" and makes 7 of "007", in quotes or not. An apostrophe in front keeps
/// such text as it is, and reading takes the apostrophe off again.
/// </summary>
internal static partial class SpreadsheetText
{
    public static string Guard(string text) => WouldChange(text) ? $"'{text}" : text;

    public static string Unguard(string text) => text is ['\'', ..] && WouldChange(text[1..]) ? text[1..] : text;

    private static bool WouldChange(string text) =>
        text.TrimStart('\'') is var bare && Interpreted().IsMatch(bare) && !Harmless().IsMatch(bare);

    // A formula; a number, a date or a time; a truth value; a month with a number.
    [GeneratedRegex(
        @"\A(\s*[=+\-@]|[\t\r]|[$€£(.]?[0-9][0-9.,:/ -]*(e[+-]?[0-9]+|[%)])?\z|(true|false)\z"
        + @"|([0-9]+[ -]?)?(jan|feb|mar|march|apr|april|may|jun|june|jul|july|aug|sep|sept|oct|nov|dec)[ -]?[0-9]+\z)",
        RegexOptions.IgnoreCase | RegexOptions.NonBacktracking)]
    private static partial Regex Interpreted();

    // These are shown, and saved again, as they were written: a short whole number, and an IP address.
    [GeneratedRegex(@"\A(0|[1-9][0-9]{0,10}|([0-9]+\.){3}[0-9]+)\z")]
    private static partial Regex Harmless();
}
