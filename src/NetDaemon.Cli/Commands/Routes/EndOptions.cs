using System.CommandLine;
using NetDaemon.Cli.Common;

namespace NetDaemon.Cli.Commands.Routes;

/// <summary>The arguments that name a path's sources and targets.</summary>
internal static class EndOptions
{
    private static readonly Argument<string> From = new("FROM") { Description = "The source" };
    private static readonly Option<string[]> OrFrom = Values.ListOption("--or-from", "ID", "A further source");

    private static readonly Argument<string[]> To = new("TO")
    {
        Description = "The targets",
        Arity = ArgumentArity.OneOrMore,
    };

    public static Command Between(string name, string description) => new(name, description) { From, To, OrFrom };

    public static string[] Sources(Call call) => [call.Value(From), .. call.Value(OrFrom) ?? []];

    public static string[] Targets(Call call) => call.Value(To);
}
