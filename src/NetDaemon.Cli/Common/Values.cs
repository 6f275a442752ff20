using System.CommandLine;
using System.Globalization;
using NetDaemon.V1;

namespace NetDaemon.Cli.Common;

/// <summary>The forms in which options give their values.</summary>
internal static class Values
{
    /// <summary>An option whose text is refused as not <paramref name="expected"/> where it parses to null.</summary>
    public static Option<T?> ParsedOption<T>(
        string name, string? valueName, string description, string expected, Func<string, T?> parse)
        where T : struct => new(name)
        {
            Description = description,
            HelpName = valueName,
            CustomParser = given =>
            {
                var value = parse(given.Tokens[0].Value);
                if (value is null)
                {
                    given.AddError(IsNot(expected, name, given.Tokens[0].Value));
                }

                return value;
            },
        };

    /// <summary>An option for a number, which may be "inf".</summary>
    public static Option<double?> NumberOption(string name, string description, string? valueName = null) =>
        ParsedOption(name, valueName, description, "a number", TryNumber);

    public static Option<string> TextOption(string name, string valueName, string description) =>
        new(name) { Description = description, HelpName = valueName };

    public static Option<string> FileOption(string name, string description) => TextOption(name, "FILE", description);

    /// <summary>An option that may be given any number of times.</summary>
    public static Option<string[]> ListOption(string name, string valueName, string description) =>
        new(name) { Description = $"{description}; may be repeated", HelpName = valueName };

    public static double Number(string option, string text) =>
        TryNumber(text) ?? throw new UsageException(IsNot("a number", option, text));

    public static Position Position(string option, string text) => text.Split(',') is [var x, var y]
        ? new Position { X = Number(option, x), Y = Number(option, y) }
        : throw new UsageException(IsNot("a position like 3.5,-2", option, text));

    public static IEnumerable<(string Name, string Value)> Pairs(string option, string[]? pairs) =>
        (pairs ?? []).Select(pair => pair.Split('=', 2) is [var name, var value]
            ? (name, value)
            : throw new UsageException(IsNot("of the form NAME=VALUE", option, pair)));

    /// <summary>Whether the user gave the option, rather than leave it to its default.</summary>
    public static bool Has(this ParseResult parsed, Option option) => parsed.GetResult(option) is { Implicit: false };

    private static double? TryNumber(string text) =>
        text is "inf" or "unlimited" ? double.PositiveInfinity
        : double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var number) ? number
        : null;

    private static string IsNot(string expected, string option, string text) =>
        $"{option} \"{text}\" is not {expected}.";
}
