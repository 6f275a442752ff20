// Builds a small network, fails a link, and follows the repair. The arguments are the daemon's addresses.
using NetDaemon.Client;
using NetDaemon.V1;

using var client = new NetdClient(args.Select(address => new Uri(address)));
await client.Networks.CreateNetworkAsync(new() { Network = new() { Name = "example" } });

await using var writer = client.CreateWriter("example");
await writer.ApplyAsync(
    new Event { Join = new() { Node = new() { Id = "hub" } } },
    new Event { Join = new() { Node = new() { Id = "mill" } } },
    new Event { AddLink = new() { Id = "fibre", A = "hub", B = "mill", Cost = 1, Capacity = 100 } },
    new Event { AddLink = new() { Id = "radio", A = "hub", B = "mill", Cost = 5, Capacity = 10 } },
    new Event { CreateTree = new() { Name = "feeder", Capacitated = new() { Roots = { "hub" }, Capacity = 8 } } });

var mirror = client.CreateMirror(new() { Network = "example" });
await foreach (var update in mirror.FollowAsync())
{
    Console.WriteLine($"revision {update.Revision}: mill uses {mirror.Trees["feeder"].Placements["mill"].Link}");
    if (!update.Reset)
    {
        break;
    }

    await writer.ApplyAsync(new Event { FailLink = new() { Id = "fibre" } });
}

var pair = new NodePair { A = "hub", B = "mill" };
var widest = await client.Queries.CapacityAsync(new() { Network = "example", Pairs = { pair } });
Console.WriteLine($"capacity {widest.Answers[0].Value}");

try
{
    await writer.ApplyAsync(new Event { Leave = new() { Id = "hub" } });
}
catch (FailedPreconditionException)
{
    Console.WriteLine("the only root cannot leave");
}

await client.Networks.DeleteNetworkAsync(new() { Name = "example" });
