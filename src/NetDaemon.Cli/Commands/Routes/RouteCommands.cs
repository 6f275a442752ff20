using System.CommandLine;

namespace NetDaemon.Cli.Commands.Routes;

internal static class RouteCommands
{
    public static Command[] Create() => [];
}
