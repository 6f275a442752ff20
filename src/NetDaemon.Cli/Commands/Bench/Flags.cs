using System.CommandLine;
using System.Numerics;
using NetDaemon.Cli.Common;

namespace NetDaemon.Cli.Commands.Bench;

/// <summary>Flags whose defaults depend on the workload, and which are wrong where they would do nothing.</summary>
internal static class Flags
{
    public static Option<T?> Number<T>(string name, T least, T most, string description)
        where T : struct, INumber<T> => Values.ParsedOption<T>(
            name, "N", description,
            $"{(typeof(T) == typeof(double) ? "a number" : "a whole number")} from {least} to {most}",
            text => T.TryParse(text, null, out var number) && number >= least && number <= most ? number : null);

    public static void Refuse(this ParseResult parsed, string when, params IEnumerable<Option> options)
    {
        if (options.FirstOrDefault(parsed.Has) is { } option)
        {
            throw new UsageException($"{option.Name} does not go {when}.");
        }
    }
}
