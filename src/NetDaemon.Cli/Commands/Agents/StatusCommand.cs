using System.CommandLine;
using NetDaemon.Cli.Common;
using NetDaemon.Cli.Output;
using NetDaemon.V1;

namespace NetDaemon.Cli.Commands.Agents;

internal static class StatusCommand
{
    public static Command Create() =>
        new Command("status", "Show what each router has installed, who lags and who failed")
            .With(WaitOptions.All).OnNetwork(async call =>
            {
                await WaitOptions.WaitAsync(call, WaitOptions.Read(call), revision: null);
                var request = new ListAgentsRequest { Network = call.Network };
                var status =
                    await call.Daemon.Client.Agents.ListAgentsAsync(request, cancellationToken: call.Cancellation);
                call.Print(status, () => Print(call.Network, status));
            });

    private static void Print(string network, ListAgentsResponse status)
    {
        Console.WriteLine($"{network} at revision {status.Revision}: {Text.Count(status.Agents.Count, "agent")}, "
            + $"{Count(AgentState.Lagging)} lagging, {Count(AgentState.Failed)} failed");
        if (status.Agents.Count > 0)
        {
            Table.Print(["NODE", "STATE", "INSTALLED", "HEARD", "FAILURE"], status.Agents.Select(Row));
        }

        foreach (var agent in status.Agents)
        {
            foreach (var warning in agent.Warnings)
            {
                Text.Warn($"{agent.Node}: {warning}.");
            }
        }

        int Count(AgentState state) => status.Agents.Count(agent => agent.State == state);
    }

    private static string[] Row(AgentStatus agent) =>
    [
        agent.Node,
        agent.State.ToString().ToLowerInvariant() + (agent.Silent ? ", silent" : ""),
        agent.HasInstalledRevision ? $"{agent.InstalledRevision}" : "-",
        $"{agent.SecondsSinceReport:0} s ago",
        agent.Failure is { } failure ? $"revision {failure.Revision}: {failure.Message}" : "",
    ];
}
