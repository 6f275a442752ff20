using System.Globalization;
using NetDaemon.V1;

namespace NetDaemon.Formats.Input;

/// <summary>Numbers as programs write them.</summary>
internal static class Numbers
{
    /// <summary>Null for what is not a finite number.</summary>
    public static double? Parse(ReadOnlySpan<char> text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var value) && double.IsFinite(value)
            ? value
            : null;

    public static bool IsNumber(string text) => Parse(text) is not null;

    /// <summary>The shortest text that reads back as the same number.</summary>
    public static string Show(double value) => value.ToString(CultureInfo.InvariantCulture);

    public static double Number(this Origin origin, string what, string text) =>
        Parse(text) ?? throw origin.Bad($"{what} = {text.Quoted()} is not a number");

    /// <summary>How programs write a missing number.</summary>
    public static bool IsNaN(string text) =>
        text.AsSpan().Trim().TrimStart("+-.").Equals("nan", StringComparison.OrdinalIgnoreCase);

    public static double? NumberOrMissing(this Origin origin, string what, string text) =>
        IsNaN(text) ? null : origin.Number(what, text);

    /// <summary>Null where a coordinate is missing.</summary>
    public static Position? Place(this Origin origin, string x, string y) =>
        (origin.NumberOrMissing("x", x), origin.NumberOrMissing("y", y)) is ({ } first, { } second)
            ? new Position { X = first, Y = second }
            : null;

    public static int Count(this Origin origin, string what, string text) =>
        Parse(text) is >= 0 and <= int.MaxValue and var value && double.IsInteger(value)
            ? (int)value
            : throw origin.Bad($"{what} = {text.Quoted()} is not a whole number, zero or more");
}
