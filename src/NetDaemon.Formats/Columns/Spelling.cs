using System.Text.RegularExpressions;
using NetDaemon.Formats.Input;

namespace NetDaemon.Formats.Columns;

/// <summary>Numbers and their absence as people write them.</summary>
internal static partial class Spelling
{
    /// <summary>
    /// Null for what is no number with this decimal mark. The other mark, or a space, may part thousands.
    /// </summary>
    public static double? Parse(string text, char decimalMark)
    {
        if (decimalMark == ',' && text.AsSpan().ContainsAny('.', ','))
        {
            text = string.Concat(text.Select(letter => letter switch { ',' => '.', '.' => ',', _ => letter }));
        }

        if (Numbers.Parse(text) is { } plain)
        {
            return plain;
        }

        text = text.Replace('\u2212', '-');
        return Numbers.Parse(
            Grouped().Match(text) is { Success: true } match ? text.Replace(match.Groups[1].Value, "") : text);
    }

    /// <summary>For telling a number from other text, before the decimal mark is known.</summary>
    public static double? ParseEither(string text) => Parse(text, '.') ?? Parse(text, ',');

    public static bool MeansUnknown(string text) => Numbers.IsNaN(text)
        || text.Trim().ToLowerInvariant() is "n/a" or "na" or "#n/a" or "null" or "none" or "unknown"
            or "-" or "–" or "?";

    public static bool MeansUnlimited(string text) =>
        text.Trim().ToLowerInvariant() is "inf" or "+inf" or "infinity" or "unlimited" or "∞";

    [GeneratedRegex(@"\A[+-]?[1-9][0-9]{0,2}([, '’\u00a0\u202f])[0-9]{3}(\1[0-9]{3})*(\.[0-9]*)?\z")]
    private static partial Regex Grouped();
}
