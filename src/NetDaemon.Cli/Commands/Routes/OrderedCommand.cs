using System.CommandLine;
using NetDaemon.Cli.Common;
using NetDaemon.Cli.Output;
using NetDaemon.V1;

namespace NetDaemon.Cli.Commands.Routes;

internal static class OrderedCommand
{
    private static readonly Argument<string[]> Stops = new("STOP")
    {
        Description = "The stops, in order",
        Arity = ArgumentArity.OneOrMore,
    };

    private static readonly Option<string[]> Starts = new("--start")
    {
        Description = "Where a packet starts; once for each packet",
        HelpName = "ID",
        Required = true,
    };

    private static readonly Option<string> Weight = new("--weight") { Description = "What moves cost [default: cost]" };

    public static Command Create(string name, string description, OrderedRouteMode mode) =>
        new Command(name, description) { Stops, Starts, Weight }.OnNetwork(async call =>
        {
            var request = new OrderedRouteRequest
            {
                Network = call.Network,
                Starts = { call.Value(Starts) },
                Stops = { call.Value(Stops) },
                Mode = mode,
                Weight = call.Value(Weight) ?? "",
            };
            var response = await call.Daemon.Routes.OrderedRouteAsync(request, cancellationToken: call.Cancellation);
            call.Print(response, () => Print(request, response));
        });

    private static void Print(OrderedRouteRequest request, OrderedRouteResponse response)
    {
        if (double.IsInfinity(response.Cost))
        {
            Console.WriteLine("the stops cannot all be reached");
            return;
        }

        var visits = response.Packets.Zip(request.Stops).ToLookup(visit => (int)visit.First, visit => visit.Second);
        Console.WriteLine($"cost {Text.Number(response.Cost)}");
        Table.Print(
            ["packet", "start", "stops"],
            request.Starts.Select((start, packet) => new[] { $"{packet}", start, string.Join(", ", visits[packet]) }));
    }
}
