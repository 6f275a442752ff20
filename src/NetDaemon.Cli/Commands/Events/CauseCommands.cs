using System.CommandLine;
using NetDaemon.Cli.Common;
using NetDaemon.V1;

namespace NetDaemon.Cli.Commands.Events;

/// <summary>The commands that add and lift causes, which are the same for nodes and for links.</summary>
internal static class CauseCommands
{
    private static readonly Option<string> Cause = new("--cause")
    {
        Description = "Who or what holds them down; a restore lifts only this [default: the cause without a name]",
        HelpName = "NAME",
    };

    /// <param name="noun">In the plural.</param>
    /// <param name="named">Makes a command, with its name and description, that can name some of them.</param>
    /// <param name="failures">The events that fail what a call names.</param>
    public static IEnumerable<Command> Create(
        string noun, Func<string, string, Command> named, Func<Call, IEnumerable<Event>> failures) =>
    [
        named("fail", $"Take {noun} down").With(Cause)
            .Sends(call => failures(call).Select(failure => Holding(failure, call.Value(Cause)))),
        named("restore", $"Lift a cause from {noun}, which come up once none is left").With(Cause)
            .Sends(call => failures(call).Select(failure => Lifting(failure, call.Value(Cause)))),
        named("drain", $"Move the trees off {noun} that still work, unless that cuts a node off").With(Drain.Force)
            .SendsBy(call => Drain.RunAsync(call, [.. failures(call).Select(one => Holding(one, CauseNames.Drain))])),
        named("undrain", $"Let the trees use drained {noun} again")
            .Sends(call => failures(call).Select(failure => Lifting(failure, CauseNames.Drain))),
    ];

    private static Event Holding(Event failure, string? cause) => new(failure) { Cause = cause ?? "" };

    private static Event Lifting(Event failure, string? cause) => failure.FailNode is { } node
        ? new Event { RestoreNode = node, Cause = cause ?? "" }
        : new Event { RestoreLink = failure.FailLink, Cause = cause ?? "" };
}
