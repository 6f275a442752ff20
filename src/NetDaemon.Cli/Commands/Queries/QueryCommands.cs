using System.CommandLine;

namespace NetDaemon.Cli.Commands.Queries;

internal static class QueryCommands
{
    public static Command[] Create() =>
    [
        PairCommands.Capacity(), PairCommands.Clearance(), ReplayCommand.Create(), WeakPointsCommand.Create(),
        LinkUseCommand.Create(), SharedPathsCommand.Create(),
    ];
}
