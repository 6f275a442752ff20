using System.CommandLine;
using System.Numerics;
using NetDaemon.Cli.Common;

namespace NetDaemon.Cli.Commands.Bench;

/// <summary>Flags whose defaults depend on the workload, and which are wrong where they would do nothing.</summary>
internal static class Flags
{
    public static Option<T?> Number<T>(string name, T least, T most, string description)
        where T : struct, INumber<T> => new(name)
        {
            Description = description,
            HelpName = "N",
            CustomParser = given =>
            {
                var text = given.Tokens[0].Value;
                if (!T.TryParse(text, null, out var number) || !(number >= least && number <= most))
                {
                    var kind = typeof(T) == typeof(double) ? "a number" : "a whole number";
                    given.AddError($"{name} \"{text}\" is not {kind} from {least} to {most}.");
                }

                return number;
            },
        };

    public static void Refuse(this ParseResult parsed, string when, params IEnumerable<Option> options)
    {
        if (options.FirstOrDefault(parsed.Has) is { } option)
        {
            throw new UsageException($"{option.Name} does not go {when}.");
        }
    }
}
