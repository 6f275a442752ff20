using System.Text;

namespace NetDaemon.Agent.Common;

internal static class ReportLine
{
    // At four bytes for a character, this still fits a report, with a few words after it.
    private const int Longest = 240;

    /// <summary>Makes any text one that the daemon takes as a failure or a warning.</summary>
    public static string Of(string text) =>
        string.Concat(text.ReplaceLineEndings(" ").EnumerateRunes().Where(rune => !Rune.IsControl(rune)).Take(Longest));
}
