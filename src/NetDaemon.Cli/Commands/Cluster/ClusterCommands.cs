using System.CommandLine;
using NetDaemon.Cli.Common;
using NetDaemon.Cli.Output;
using NetDaemon.Client;
using NetDaemon.V1;

namespace NetDaemon.Cli.Commands.Cluster;

internal static class ClusterCommands
{
    public static Command[] Create() =>
    [
        new Command("cluster", "Show a daemon cluster's members, their networks and their lag").OnDaemon(async call =>
        {
            var client = call.Daemon.Client;
            var invoker = new FailoverInvoker(client.Failover, client.InvokerOf);
            var status = await new ClusterService.ClusterServiceClient(invoker)
                .ClusterStatusAsync(new(), cancellationToken: call.Cancellation);
            call.Print(status, () => Print(status));
            if (status.Trouble.Length > 0)
            {
                throw new FailureException($"This may be out of date: {status.Trouble}");
            }
        }),
    ];

    private static void Print(ClusterStatusResponse status)
    {
        Table.Print(["MEMBER", "ADDRESS", "OWNS", "LAG", ""], status.Members.Select(member => new[]
        {
            member.Id,
            member.Address,
            $"{member.OwnedNetworks}",
            member.HasLag ? $"{member.Lag}" : "no answer",
            member.Leaving ? "leaving" : member.Id == status.Member ? "answering" : "",
        }));
        if (status.Networks.Count > 0)
        {
            var addresses = status.Members.ToDictionary(member => member.Id, member => member.Address);
            Console.WriteLine();
            Table.Print(["NETWORK", "REVISION", "OWNER", ""], status.Networks.Select(network => new[]
            {
                network.Name,
                $"{network.Revision}",
                addresses.GetValueOrDefault(network.Owner, "none"),
                network.Trouble,
            }));
        }
    }
}
