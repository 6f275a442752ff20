using System.CommandLine;

namespace NetDaemon.Cli.Commands.Data;

internal static class DataCommands
{
    public static Command[] Create() => [];
}
