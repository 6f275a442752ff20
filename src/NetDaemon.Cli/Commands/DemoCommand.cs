using System.CommandLine;
using System.Net;
using Grpc.Core;
using NetDaemon.Cli.Commands.Demo;
using NetDaemon.Cli.Common;
using NetDaemon.Cli.Kinds;
using NetDaemon.Cli.Output;
using NetDaemon.Server;
using NetDaemon.Server.Settings;
using NetDaemon.V1;

namespace NetDaemon.Cli.Commands;

internal static class DemoCommand
{
    private const string Network = "town";
    private const string Tree = "feeder";

    private static readonly Option<bool> Web =
        new("--web") { Description = "Keep lively examples running, and print the address of their page" };

    private static LinkSelector SchoolLink => new() { Ends = new() { A = "hub", B = "school" } };

    public static Command Create()
    {
        var command = new Command("demo", "Show a daemon at work, on a free port and a temporary folder") { Web };
        command.SetAction(async (parsed, cancellation) =>
        {
            var folder = Directory.CreateTempSubdirectory("netd-demo-");
            try
            {
                var http = parsed.GetValue(Web) ? new IPEndPoint(IPAddress.Loopback, 0) : null;
                await using var daemon = await Daemon.StartAsync(
                    new DaemonOptions { DataFolder = folder.FullName, Http = http }, Serve.LogFlags.AsText);
                using var connection = new Connection([daemon.Address]);
                if (http is not null)
                {
                    await new WebDemo(connection, cancellation).RunAsync(daemon);
                    return;
                }

                Console.WriteLine($"A daemon listens on {daemon.Address}. "
                    + "Each \">\" is a request, followed by what a subscriber gets.");
                await PlayAsync(connection, cancellation);
            }
            finally
            {
                folder.Delete(recursive: true);
            }
        });
        return command;
    }

    private static async Task PlayAsync(Connection daemon, CancellationToken cancellation)
    {
        var network = new Network { Name = Network, Mesh = true };
        await daemon.Networks.CreateNetworkAsync(
            new CreateNetworkRequest { Network = network }, cancellationToken: cancellation);
        var mirror = daemon.Client.CreateMirror(new WatchRequest { Network = Network });
        await using var updates = mirror.FollowAsync(cancellation: cancellation).GetAsyncEnumerator(cancellation);
        await updates.MoveNextAsync();

        var story = Story();
        var requests =
            story.Select(step => new ApplyRequest { Network = Network, Events = { step.Events } }).ToAsyncEnumerable();
        await foreach (var (step, answer) in story.ToAsyncEnumerable().Zip(daemon.ApplyAsync(requests, cancellation)))
        {
            Console.WriteLine($"\n> {step.Caption}");
            if (answer.Rejection is { } rejection)
            {
                Console.WriteLine(
                    $"rejected, and nothing changes: {Exit.Describe((StatusCode)rejection.Code, rejection.Message)}");
            }

            await FollowWhileAsync(() => mirror.Cursor!.Revision < answer.Revision);
        }

        Console.WriteLine("\nNo request follows. Once all has been up for a second, the tree comes back by itself.");
        await FollowWhileAsync(() => mirror.Trees[Tree].Summary.Detoured > 0);

        var (revision, tree) = await Trees.TreeCommands.FetchAsync(daemon, Network, Tree, cancellation);
        Console.WriteLine();
        TreeText.Print(revision, tree);

        async Task FollowWhileAsync(Func<bool> isUnfinished)
        {
            while (isUnfinished() && await updates.MoveNextAsync())
            {
                DeltaText.Print(updates.Current);
            }
        }
    }

    private static (string Caption, Event[] Events)[] Story() =>
    [
        ("Seven sites join, and get a tree on the hub that carries at most 3 on each link, and heals (--heal).",
        [
            Join("hub", 0, 0), Join("mill", 4, 1), Join("farm", 7, 2), Join("quarry", 10, 1),
            Join("school", -3, 3), Join("clinic", -5, 6), Join("harbour", 1, -5),
            new()
            {
                CreateTree = new()
                {
                    Name = Tree,
                    Capacitated = new() { Roots = { "hub" }, Capacity = 3 },
                    Upkeep = UpkeepOptions.HealingAfter(seconds: 1),
                },
            },
        ]),
        ("A lighthouse joins near the harbour.", [Join("lighthouse", 3, -8)]),
        ("A sawmill joins near the farm, whose cluster is full.", [Join("sawmill", 7, -2)]),
        ("The farm leaves.", [new() { Leave = new() { Id = "farm" } }]),
        ("The hub tries to leave.", [new() { Leave = new() { Id = "hub" } }]),
        ("The link between the hub and the school fails.", [new() { FailLink = SchoolLink }]),
        ("The harbour fails.", [new() { FailNode = new() { Id = "harbour" } }]),
        ("The harbour comes back.", [new() { RestoreNode = new() { Id = "harbour" } }]),
        ("The school's link is repaired.", [new() { RestoreLink = SchoolLink }]),
    ];

    private static Event Join(string id, double x, double y) =>
        new() { Join = new() { Node = new() { Id = id, Position = new() { X = x, Y = y } } } };
}
