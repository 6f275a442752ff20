using System.Globalization;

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

    public static int Count(this Origin origin, string what, string text) =>
        Parse(text) is >= 0 and <= int.MaxValue and var value && double.IsInteger(value)
            ? (int)value
            : throw origin.Bad($"{what} = {text.Quoted()} is not a whole number, zero or more");
}
