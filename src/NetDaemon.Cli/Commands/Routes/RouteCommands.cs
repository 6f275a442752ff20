using System.CommandLine;
using NetDaemon.V1;

namespace NetDaemon.Cli.Commands.Routes;

internal static class RouteCommands
{
    public static Command[] Create() =>
    [
        new Command("route", "Find exact routes over the nodes and links that are up")
        {
            PathCommands.Best(),
            PathCommands.Cheapest(),
            PathCommands.Pareto(),
            NonlinearCommand.Create(),
            OrderedCommand.Create("serve", "Meet requests in order, each by any packet", OrderedRouteMode.Serve),
            OrderedCommand.Create("cover", "Visit every stop with packets that only move on", OrderedRouteMode.Cover),
        },
    ];
}
