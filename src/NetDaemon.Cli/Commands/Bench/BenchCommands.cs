using System.CommandLine;

namespace NetDaemon.Cli.Commands.Bench;

internal static class BenchCommands
{
    public static Command[] Create() => [];
}
