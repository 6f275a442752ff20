using System.Diagnostics;
using System.Text.Json.Nodes;
using NetDaemon.Engine;
using NetDaemon.Engine.Model;
using NetDaemon.Storage.V1;
using NetDaemon.Testing;
using NetDaemon.V1;
using static NetDaemon.Testing.Make;

namespace NetDaemon.EndToEnd.Tests.Backups;

public sealed class CheckTests
{
    [Fact]
    public async Task A_killed_daemons_folder_is_checked_without_a_change_and_damage_is_named()
    {
        await using var daemon = await DaemonProcess.StartAsync();
        await daemon.Client.CreateAsync("n");
        await daemon.Client.ApplyAsync("n", Join("a"), Join("mill", Link("a", "mill")), Capacitated("t", 5, "a"));
        await daemon.Client.ApplyAsync("n", Join("c"));
        var absent = Path.Combine(daemon.DataFolder, "absent");
        var refusals = await Task.WhenAll(
            Netd.RunAsync(["check", daemon.DataFolder]), Netd.RunAsync(["check", absent]));
        Assert.Contains("is in use", refusals[0].Errors);
        Assert.Equal(new(1, "", $"netd: There is no folder or file {absent}.\n"), refusals[1]);
        using var process = Process.GetProcessById(daemon.Id);
        daemon.Kill();
        await process.WaitForExitAsync();
        var before = Contents(daemon.DataFolder);

        var sound = await Netd.RunAsync(["check", "--data", daemon.DataFolder]);

        Assert.Equal(
            $"""
            NETWORK  REVISION  NODES  LINKS  TREES
            n        2         3      1      1
            The data folder {daemon.DataFolder} is sound, with 1 network.

            """,
            sound.Output);
        Assert.Equal(before, Contents(daemon.DataFolder));

        await daemon.RestartAsync();
        await daemon.TerminateAsync();
        var database = Path.Combine(daemon.DataFolder, "netd.db");
        var bytes = await File.ReadAllBytesAsync(database);
        bytes[bytes.AsSpan().IndexOf("mill"u8)] ^= 1;
        await File.WriteAllBytesAsync(database, bytes);

        var damaged = await Netd.RunAsync(["check", daemon.DataFolder, "--json"]);

        var verdict = JsonNode.Parse(damaged.Output)!;
        Assert.Equal((1, false), (damaged.Status, (bool)verdict["ok"]!));
        Assert.Contains("fails its checksum", (string)verdict["error"]!);
    }

    [Fact]
    public void The_trees_that_the_engine_makes_pass_the_audit()
    {
        for (var seed = 0; seed < 24; seed++)
        {
            var network = new Network { Name = "n", Mesh = seed % 4 < 2 };
            var engine = new NetworkEngine(network, Limits.None);
            var events = seed % 2 == 0 ? new RandomEvents(seed, 12) : new RandomMulticastEvents(seed, 12);
            foreach (var request in events.History(network, 100))
            {
                Assert.NotNull(engine.Apply(request).Commit);
                Assert.Null(engine.State.FirstFault());
            }
        }
    }

    [Theory]
    [InlineData("r a<r b<a c<r d?", null)]
    [InlineData("r a<b b<a c<r d?", "is on a loop")]
    [InlineData("r a<r b<a c<b d?", "node \"a\" carries 3, which is over the capacity")]
    [InlineData("r a<r b<r c<r d?", "node \"b\" hangs from a link that it cannot use")]
    [InlineData("r a? b<a c<r d?", "node \"b\" has a parent that is not attached")]
    [InlineData("r a b<a c<r d?", "node \"a\" has no parent, and is no root")]
    [InlineData("r a<r b<a c<r d<r", "node \"d\" is attached, and down")]
    [InlineData("r a<r b<a d?", "it lacks a node")]
    public void A_tree_that_is_not_valid_is_named(string seats, string? fault)
    {
        var engine = new NetworkEngine(new Network { Name = "n", Mesh = true }, Limits.None, revision: 7);
        var tree = new TreeDelta { Tree = "t", Summary = new(), Spec = Capacitated("t", 2, "r").CreateTree };
        tree.Changes.Add(seats.Split(' ').Select(seat => seat.EndsWith('?')
            ? new Placement { Node = seat[..1], State = PlacementState.Unattached, Reason = UnattachedReason.NoPath }
            : new Placement { Node = seat[..1], State = PlacementState.Attached, Parent = seat[1..].TrimStart('<') }));

        engine.Install(new SnapshotPart
        {
            Events = { "rabcd".Select(id => Join($"{id}", id, 0)), FailLink("r", "b"), FailNode("d") },
            Trees = { tree },
        });

        var found = engine.State.FirstFault();
        Assert.Equal(fault is null, found is null);
        Assert.EndsWith(fault ?? "", found ?? "");
    }

    private static string[] Contents(string folder) => [.. Directory.GetFileSystemEntries(folder).Order()
        .Select(file => $"{file} {Convert.ToBase64String(File.ReadAllBytes(file))}")];
}
