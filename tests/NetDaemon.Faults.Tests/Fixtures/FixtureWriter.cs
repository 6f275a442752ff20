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
            var links = new Network { Name = "links" };
            await FillAsync(client, served, links, new RandomMulticastEvents(1, 16).History(links, 90), isLarge: true);
            await client.CreateAsync("deleted");
            await client.ApplyAsync("deleted", Join("a"));
            await client.Networks.DeleteNetworkAsync(new() { Name = "deleted" });
            var sphere = new Network { Name = "sphere", Mesh = true, Geometry = Geometry.Sphere };
            await FillAsync(client, served, sphere, new RandomEvents(1, 16).History(sphere, 90), isLarge: false);
            await FillAsync(client, served, new() { Name = ReleasedFolderTests.Outage }, Outage(), isLarge: true);
            File.WriteAllText($"{served}/networks.json", $"{await client.Networks.ListNetworksAsync(new())}");
        }
        finally
        {
            // A kill leaves the last commits in the log.
            daemon.Kill();
            await daemon.WaitForExitAsync();
        }

        File.Delete(Path.Combine(folder.Path, "netd.db-shm"));

        // With this the unpacked folder would count as a copy, which gets new cursors.
        File.Delete(Path.Combine(folder.Path, "netd.place"));
        await ZipFile.CreateFromDirectoryAsync(
            folder.Path, Path.Combine(ReleasedFolderTests.Fixtures, "new.zip"), CompressionLevel.SmallestSize, false);
    }

    /// <param name="isLarge">Whether it has a snapshot, which its first producer is known from.</param>
    private static async Task FillAsync(
        DaemonClient client, string served, Network network, List<ApplyRequest> requests, bool isLarge)
    {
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

            using var subscriber =
                client.Watch(new() { Network = network.Name, IncludeEvents = true, WithCauses = true });
            File.WriteAllText($"{served}/{name}.json", $"{await subscriber.NextAsync()}");
        }
    }

    /// <summary>
    /// What needs format 2. One detour is in the snapshot and one in the log, and none can end, so upkeep adds nothing.
    /// </summary>
    private static List<ApplyRequest> Outage()
    {
        var (healing, reserving) = (Capacitated("healing", 9, "p"), ShortestPath("reserving", "p", "r"));
        healing.CreateTree.Upkeep = new() { Revert = true, RevertSeconds = 0 };
        healing.CreateTree.Capacitated.Constraints = new() { MaxHops = 3, Pinned = { Ends("q", "r").Ends } };
        (reserving.Bandwidth, reserving.Priority) = (1, 2);
        var requests = Enumerable.Range(0, 90).Select(_ => Request(ReleasedFolderTests.Outage, RestoreLink("p", "q")))
            .ToList();
        requests[0].Events.Clear();
        requests[1].Events.Add(
        [
            .. "uv".Select(id => Join($"{id}", Link($"{id}", "p", 10), Link($"{id}", "q", 20))),
            healing, Create(reserving), Create(LeastCost("least-cost", "p", "r")), Twin("twin", "least-cost"),
        ]);
        requests[2].Events.Add(FailLink("u", "p").Because(ReleasedFolderTests.Outage));
        requests[80].Events.Add(FailLink("v", "p").Because(ReleasedFolderTests.Outage));
        requests[81].Events.Add(new Event
        {
            UpdateTree = new() { Spec = new(reserving) { Priority = 3 }, Mask = new() { Paths = { "priority" } } },
        });
        return requests;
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
