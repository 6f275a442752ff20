using System.IO.Compression;
using NetDaemon.Testing;
using NetDaemon.V1;
using static NetDaemon.Testing.Make;

namespace NetDaemon.Faults.Tests;

/// <summary>Every archive in Fixtures is a data folder that a release wrote, with what that release served.</summary>
public sealed class ReleasedFolderTests
{
    /// <summary>From 0.3.0 on: a network with two nodes on a detour, and the cause that holds their links.</summary>
    public const string Outage = "outage";

    public static readonly string Fixtures = Path.Combine(Checkout.Root, "tests", "NetDaemon.Faults.Tests", "Fixtures");

    public static TheoryData<string> Archives =>
        [.. new DirectoryInfo(Fixtures).GetFiles("*.zip").Select(file => file.Name)];

    [Theory]
    [MemberData(nameof(Archives))]
    public async Task It_opens_to_the_same_trees_cursors_and_producers_and_takes_writes(string archive)
    {
        await using var daemon = await DaemonProcess.StartAsync(
            daemon => ZipFile.ExtractToDirectory(Path.Combine(Fixtures, archive), daemon.DataFolder));
        var listed = ListNetworksResponse.Parser.ParseJson(Served("networks"));

        Assert.Equal(listed, await daemon.Client.Networks.ListNetworksAsync(new()));
        foreach (var status in listed.Networks)
        {
            var name = status.Network.Name;
            var (then, mirror) = (Update.Parser.ParseJson(Served(name)), new Mirror());
            mirror.Receive(then);
            using var fresh = daemon.Client.Watch(new() { Network = name, IncludeEvents = true, WithCauses = true });
            Assert.Equal(then.Events, (await fresh.NextAsync()).Events);
            Assert.Equal(mirror.ToString(), fresh.Mirror.ToString());

            // A subscriber that was left some revisions before the end.
            var behind = new Mirror();
            behind.Receive(Update.Parser.ParseJson(Served($"{name}.earlier")));
            var cursor = new Cursor(status.Cursor) { Revision = behind.Revision };
            using var resumed = daemon.Client.Watch(new() { Network = name, After = cursor }, behind);
            await resumed.UntilAsync(status.Cursor.Revision);
            Assert.Equal((1, mirror.ToString()), (behind.Snapshots, behind.ToString()));

            var answers = await daemon.Client.PipelineAsync(
                new ApplyRequest { Network = name, Producer = "early", Sequence = 2 },
                new ApplyRequest { Network = name, Producer = "late", Sequence = status.Cursor.Revision },
                Request(name, Join("newcomer", 1, 1)));
            Assert.Equal(
                [(true, 2), (true, status.Cursor.Revision), (false, status.Cursor.Revision + 1)],
                answers.Select(answer => (answer.Duplicate, answer.Revision)));
        }

        string Served(string name) => File.ReadAllText(Path.Combine(daemon.DataFolder, "served", $"{name}.json"));
    }

    [Fact]
    public async Task Detours_that_a_release_stored_end_when_their_links_return()
    {
        await using var daemon = await DaemonProcess.StartAsync(
            daemon => ZipFile.ExtractToDirectory(Path.Combine(Fixtures, "0.3.0.zip"), daemon.DataFolder));
        using var subscriber = daemon.Client.Watch(new() { Network = Outage });
        await subscriber.NextAsync();
        Assert.Equal(["q", "q"], Parents());

        await daemon.Client.ApplyAsync(
            Outage, RestoreLink("u", "p").Because(Outage), RestoreLink("v", "p").Because(Outage));
        while (Parents() is not ["p", "p"])
        {
            await subscriber.NextAsync();
        }

        Assert.Equal(0u, (await daemon.Client.StatusAsync(Outage)).Trees["healing"].Detoured);

        string[] Parents() => [.. "uv".Select(node => subscriber.Mirror.Trees["healing"].Placements[$"{node}"].Parent)];
    }
}
