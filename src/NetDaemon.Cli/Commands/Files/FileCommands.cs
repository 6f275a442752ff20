using System.CommandLine;

namespace NetDaemon.Cli.Commands.Files;

internal static class FileCommands
{
    public static Command[] Create() =>
        [LoadCommand.Create(), ExportCommand.Create(), SolveCommand.Create(), ReportCommand.Create()];
}
