using System.Text.RegularExpressions;
using NetDaemon.Formats.Drafts;
using NetDaemon.Formats.Input;

namespace NetDaemon.Formats.Columns;

/// <summary>Latitudes and longitudes as charts give them: 55°30.3'N, N 55 30 18, 7:51:00 or 7.85° W.</summary>
internal static partial class Angles
{
    /// <summary>The degrees, and the axis where a letter names it. Null for what is no such angle.</summary>
    public static (double Degrees, Field? Axis)? Parse(string text)
    {
        // A hyphen may part degrees from minutes, but at the end it is some programs' minus sign.
        if (text.Length > 60 || text.TrimEnd().EndsWith('-')
            || Written().Match(text.Trim()) is not { Success: true } match)
        {
            return null;
        }

        var parts = match.Groups["part"].Captures.Select(part => Numbers.Parse(part.Value.Replace(',', '.'))!.Value)
            .ToList();
        var sides = match.Groups["side"].Captures;
        var side = sides.Count > 0 ? char.ToUpperInvariant(sides[0].Value[0]) : ' ';
        var isNegative = match.Groups["minus"].Success;
        if (sides.Count > 1 || (isNegative && side is 'N' or 'E') || parts.Skip(1).Any(part => part > 60)
            || !parts.SkipLast(1).All(double.IsInteger))
        {
            return null;
        }

        var degrees = parts.Select((part, index) => part / Math.Pow(60, index)).Sum();
        return (isNegative || side is 'S' or 'W' ? -degrees : degrees,
            side switch { 'N' or 'S' => Field.Lat, 'E' or 'W' => Field.Lon, _ => null });
    }

    /// <summary>An angle that nothing else could be taken for, as "N1" or "2 3" could.</summary>
    public static bool IsMarked(string text) =>
        (text.AsSpan().ContainsAny("°º˚") || (text.Contains('.') && text[^1] is 'N' or 'S' or 'E' or 'W'))
        && Parse(text) is not null;

    public static bool IsCoordinate(string text) => Spelling.ParseEither(text) is not null || IsMarked(text);

    // After "m" for minutes, a small "s" means seconds and not south.
    [GeneratedRegex(
        """
        \A(?<side>[NSEWnsew])?\s*(\+|(?<minus>[-−]))?\s*(?<part>[0-9]{1,3}([.,][0-9]+)?)
        ((\s*([°º˚*:dD-]|deg)\s*|\s+)
          ((?<part>[0-9]{1,2}([.,][0-9]+)?)
            ((\s*['′’‘´`:-]\s*|\s+)((?<part>[0-9]{1,2}([.,][0-9]+)?)\s*(["″”“]|['′’´`]{2})?)?
            |\s*m\s*((?<part>[0-9]{1,2}([.,][0-9]+)?)\s*s?)?)?
          )?
        )?\s*(?<side>[NSEWnsew])?\z
        """,
        RegexOptions.IgnorePatternWhitespace | RegexOptions.ExplicitCapture)]
    private static partial Regex Written();
}
