using System.CommandLine;

namespace NetDaemon.Cli.Commands.Cluster;

internal static class ClusterCommands
{
    public static Command[] Create() => [];
}
