using System.CommandLine;
using System.Globalization;
using NetDaemon.V1;

namespace NetDaemon.Cli.Common;

/// <summary>The forms in which options give their values.</summary>
internal static class Values
{
    /// <summary>An option for a number, which may be "inf".</summary>
    public static Option<double?> NumberOption(string name, string description, string? valueName = null) => new(name)
    {
        Description = description,
        HelpName = valueName,
        CustomParser = given =>
        {
            var number = TryNumber(given.Tokens[0].Value);
            if (number is null)
            {
                given.AddError(NotANumber(name, given.Tokens[0].Value));
            }

            return number;
        },
    };

    /// <summary>An option that may be given any number of times.</summary>
    public static Option<string[]> ListOption(string name, string valueName, string description) =>
        new(name) { Description = $"{description}; may be repeated", HelpName = valueName };

    public static double Number(string option, string text) =>
        TryNumber(text) ?? throw new UsageException(NotANumber(option, text));

    public static Position Position(string option, string text) => text.Split(',') is [var x, var y]
        ? new Position { X = Number(option, x), Y = Number(option, y) }
        : throw new UsageException($"{option} \"{text}\" is not a position like 3.5,-2.");

    public static IEnumerable<(string Name, string Value)> Pairs(string option, string[]? pairs) =>
        (pairs ?? []).Select(pair => pair.Split('=', 2) is [var name, var value]
            ? (name, value)
            : throw new UsageException($"{option} \"{pair}\" is not of the form NAME=VALUE."));

    /// <summary>Whether the user gave the option, rather than leave it to its default.</summary>
    public static bool Has(this ParseResult parsed, Option option) => parsed.GetResult(option) is { Implicit: false };

    private static double? TryNumber(string text) =>
        text is "inf" or "unlimited" ? double.PositiveInfinity
        : double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var number) ? number
        : null;

    private static string NotANumber(string option, string text) => $"{option} \"{text}\" is not a number.";
}
