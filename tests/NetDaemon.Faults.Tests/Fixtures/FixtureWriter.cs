using System.IO.Compression;
using System.Text.RegularExpressions;
using NetDaemon.Faults.Tests.Disks;
using NetDaemon.Testing;
using NetDaemon.V1;
using static NetDaemon.Testing.Make;
using static NetDaemon.Testing.MakeMulticast;

namespace NetDaemon.Faults.Tests.Fixtures;

/// <summary>Writes new.zip with the netd.dll that NETD_RELEASE names. It is run by hand, once for a release.</summary>
public sealed class FixtureWriter
{
    [Fact(Explicit = true)]
    public async Task Write()
    {
        using var folder = new TemporaryFolder();
        using var daemon = Tools.Start(
            "dotnet", Environment.GetEnvironmentVariable("NETD_RELEASE")!,
            "serve", "--data", folder.Path, "--listen", "127.0.0.1:0", "--http", "127.0.0.1:0");
        try
        {
            var listening = await daemon.StandardError.ReadLineAsync();
            using var client = new DaemonClient(new Uri(Regex.Match(listening!, "http://[^,]+").Value));
            var served = Directory.CreateDirectory(Path.Combine(folder.Path, "served")).FullName;
            await FillAsync(client, served, new() { Name = "links" }, new RandomMulticastEvents(1, 16), isLarge: true);
            await client.CreateAsync("deleted");
            await client.ApplyAsync("deleted", Join("a"));
            await client.Networks.DeleteNetworkAsync(new() { Name = "deleted" });
            var sphere = new Network { Name = "sphere", Mesh = true, Geometry = Geometry.Sphere };
            await FillAsync(client, served, sphere, new RandomEvents(1, 16), isLarge: false);
            File.WriteAllText($"{served}/networks.json", $"{await client.Networks.ListNetworksAsync(new())}");
        }
        finally
        {
            // A kill leaves the last commits in the log.
            daemon.Kill();
            await daemon.WaitForExitAsync();
        }

        File.Delete(Path.Combine(folder.Path, "netd.db-shm"));
        await ZipFile.CreateFromDirectoryAsync(
            folder.Path, Path.Combine(ReleasedFolderTests.Fixtures, "new.zip"), CompressionLevel.SmallestSize, false);
    }

    /// <param name="isLarge">Whether it has a snapshot, which its first producer is known from.</param>
    private static async Task FillAsync(
        DaemonClient client, string served, Network network, RandomEvents events, bool isLarge)
    {
        var requests = events.History(network, 90);
        requests[0].Events.Add(EveryKindOfTree());
        if (isLarge)
        {
            var ballast = Join(new Node { Id = "ballast", Labels = { ["x"] = new string('x', 450_000) } });
            requests[40].Events.Add(Enumerable.Repeat<Event[]>([ballast, Leave("ballast")], 10).SelectMany(two => two));
        }

        foreach (var (index, request) in requests.Index())
        {
            (request.Producer, request.Sequence) = (index < 20 ? "early" : "late", (ulong)index + 1);
        }

        await client.Networks.CreateNetworkAsync(new() { Network = network });
        foreach (var (part, name) in new[] { (..70, $"{network.Name}.earlier"), (70.., network.Name) })
        {
            foreach (var some in requests[part].Chunk(10))
            {
                Assert.All(await client.PipelineAsync(some), answer => Assert.Null(answer.Rejection));
            }

            using var subscriber = client.Watch(new() { Network = network.Name, IncludeEvents = true });
            File.WriteAllText($"{served}/{name}.json", $"{await subscriber.NextAsync()}");
        }
    }

    private static IEnumerable<Event> EveryKindOfTree() =>
    [
        .. "pqrs".Select((id, index) => Join($"{id}", index, index * index)),
        Weighted("p", "q", 3), Weighted("q", "r", 1), Weighted("r", "s", 4), Weighted("s", "p", 2),
        Capacitated("capacitated", 3, "p"),
        Create(Bottleneck("bottleneck", "p", "r")),
        Create(Eccentricity("eccentricity", ["p", "q"], ["r", "s"])),
        Create(Farthest("farthest", "p", ["r"], ["q"])),
    ];
}
