using System.CommandLine;
using NetDaemon.Cli.Commands;
using NetDaemon.Cli.Commands.Agents;
using NetDaemon.Cli.Commands.Bench;
using NetDaemon.Cli.Commands.Cluster;
using NetDaemon.Cli.Commands.Data;
using NetDaemon.Cli.Commands.Events;
using NetDaemon.Cli.Commands.Files;
using NetDaemon.Cli.Commands.Queries;
using NetDaemon.Cli.Commands.Reading;
using NetDaemon.Cli.Commands.Routes;
using NetDaemon.Cli.Commands.Serve;
using NetDaemon.Cli.Commands.Trees;
using NetDaemon.Cli.Common;

namespace NetDaemon.Cli;

internal static class CommandTree
{
    public static RootCommand Create()
    {
        var root = new RootCommand("NetDaemon keeps trees over live networks, and tells each router what changed.");
        Command[] commands =
        [
            ServeCommand.Create(), DemoCommand.Create(), .. FileCommands.Create(), NetworkCommands.Create(),
            NodeCommands.Create(), LinkCommands.Create(),
            TreeCommands.Create().With([ListCommands.Trees(), ListCommands.Path()]), ApplyCommand.Create(),
            OptimizeCommand.Create(), WatchCommand.Create(), LogCommand.Create(), ListCommands.Causes(),
            .. QueryCommands.Create(), .. RouteCommands.Create(), AgentCommand.Create(), StatusCommand.Create(),
            .. DataCommands.Create(), .. ClusterCommands.Create(), .. BenchCommands.Create(),
        ];
        Array.ForEach(commands, root.Add);
        return root;
    }
}
