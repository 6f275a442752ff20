using System.Buffers.Binary;
using Google.Protobuf;
using NetDaemon.Engine;
using NetDaemon.Engine.Model;
using NetDaemon.Storage.Backups;
using NetDaemon.Storage.Sqlite;
using NetDaemon.Storage.V1;
using NetDaemon.Testing;
using NetDaemon.V1;

namespace NetDaemon.EndToEnd.Tests.Backups;

public sealed class FormatVersionTests
{
    private static readonly Event Heal = new()
    {
        UpdateTree = new()
        {
            Spec = new() { Name = "t", Upkeep = new() { Revert = true } },
            Mask = new() { Paths = { "upkeep" } },
        },
    };

    [Fact]
    public async Task Folders_and_backups_keep_version_1_until_something_needs_version_2()
    {
        using var folder = new TemporaryFolder();
        await using var daemon = await DaemonProcess.StartAsync();
        foreach (var network in (string[])["calm", "healing"])
        {
            await daemon.Client.CreateAsync(network);
            await daemon.Client.ApplyAsync(network, Make.Join("hub"), Make.Capacitated("t", 3, "hub"));
        }

        var rejected = await daemon.Client.PipelineAsync(Make.Request("healing", Heal, Make.Leave("nobody")));
        Assert.NotNull(rejected[0].Rejection);
        await daemon.KillAsync();
        Assert.Equal(1, VersionOfFolder(daemon.DataFolder));

        await daemon.RestartAsync();
        await daemon.Client.ApplyAsync("healing", Heal);
        await daemon.RunAsync($"backup {In("calm")} -n calm");
        await daemon.RunAsync($"backup {In("all")}");
        await daemon.KillAsync();
        await Task.WhenAll(
            Netd.RunAsync(["salvage", daemon.DataFolder, "--out", In("salvaged")]),
            Netd.RunAsync(["restore", In("all"), "--data", In("one"), "-n", "calm"]),
            Netd.RunAsync(["restore", In("all"), "--data", In("both")]));

        Assert.Equal([1, 2, 2], ((string[])["calm", "all", "salvaged"]).Select(name => VersionOfFile(In(name))));
        Assert.Equal([2, 1, 2], new[] { daemon.DataFolder, In("one"), In("both") }.Select(VersionOfFolder));

        string In(string name) => Path.Combine(folder.Path, name);
    }

    [Fact]
    public async Task A_named_cause_needs_version_2_and_comes_back_from_a_backup()
    {
        using var folder = new TemporaryFolder();
        var (held, lifted) = (Path.Combine(folder.Path, "held"), Path.Combine(folder.Path, "lifted"));
        await using var daemon = await DaemonProcess.StartAsync();
        await daemon.Client.CreateAsync("n");
        await daemon.Client.ApplyAsync("n", Make.Join("a"), Make.FailNode("a"), Make.FailNode("a").Because("dig"));
        await daemon.RunAsync($"backup {held}");
        await daemon.Client.ApplyAsync("n", Make.RestoreNode("a").Because("dig"));
        await daemon.RunAsync($"backup {lifted}");
        await daemon.KillAsync();
        Assert.Equal((2, 2, 1), (VersionOfFolder(daemon.DataFolder), VersionOfFile(held), VersionOfFile(lifted)));

        Directory.Delete(daemon.DataFolder, recursive: true);
        await Netd.RunAsync(["restore", held, "--data", daemon.DataFolder]);
        await daemon.RestartAsync();

        Assert.Equal(["dig"], (await daemon.Client.ApplyAsync("n", Make.RestoreNode("a"))).StillDown.Nodes[0].Causes);
    }

    [Fact]
    public async Task Constraints_need_version_2_and_outlive_a_restart_with_what_they_block()
    {
        await using var daemon = await DaemonProcess.StartAsync();
        await daemon.Client.CreateAsync("n");
        await daemon.Client.ApplyAsync(
            "n", Make.Join("r"), Make.Join("a", Make.Link("a", "r")), Make.Join("b", Make.Link("b", "r")));
        await daemon.RunAsync("tree create t -n n --root r --capacity 5 --root-gates r=1 --pin r,b");
        await daemon.KillAsync();
        Assert.Equal(2, VersionOfFolder(daemon.DataFolder));
        Assert.Equal(0, (await Netd.RunAsync(["check", daemon.DataFolder])).Status);

        await daemon.RestartAsync();

        Assert.Contains("a waits: ruled out by max_gates", (await daemon.RunAsync("tree show t -n n")).Output);
        var delta = (await daemon.Client.ApplyAsync("n", Make.Leave("b"))).Trees.Single();
        Assert.Equal((0, 0u), (delta.UpdatedSpec.Capacitated.Constraints.Pinned.Count, delta.Summary.Unattached));
    }

    [Theory]
    [InlineData("--max-gates 3", "max-gates")]
    [InlineData("--max-hops 3 --root-load r=9 --pin r,a", "constraints")]
    public async Task A_backup_has_version_1_again_once_the_constraints_are_reset(string flags, string reset)
    {
        using var folder = new TemporaryFolder();
        var (before, after) = (Path.Combine(folder.Path, "before"), Path.Combine(folder.Path, "after"));
        await using var daemon = await DaemonProcess.StartAsync();
        await daemon.Client.CreateAsync("n");
        await daemon.Client.ApplyAsync("n", Make.Join("r"), Make.Join("a", Make.Link("a", "r")));
        await daemon.RunAsync($"tree create t -n n --root r --capacity 5 {flags}");
        await daemon.RunAsync($"backup {before}");

        await daemon.RunAsync($"tree update t -n n --reset {reset}");
        await daemon.RunAsync($"backup {after}");

        Assert.Equal(1, VersionOfFile(after));
        Assert.EndsWith("Format version 2 is needed for \"n\".\n", (await Netd.RunAsync(["check", before])).Output);
    }

    [Fact]
    public async Task A_tree_whose_constraints_release_0_2_0_ignored_is_backed_up_restored_and_salvaged()
    {
        using var folder = new TemporaryFolder();
        await using var daemon = await DaemonProcess.StartAsync();
        await daemon.KillAsync();
        var header = new NetworkHeader { Network = new() { Name = "n", Mesh = true }, History = "old" };
        var commit = new NetworkEngine(header.Network, Limits.None).State.Transact(
            [Make.Join("r", 0, 0), Make.Join("a", 1, 0), Make.Join("b", 2, 0), Make.Capacitated("t", 9, "r")],
            Limits.None);
        commit.Events[^1].CreateTree.Capacitated.Constraints = new() { MaxHops = 1 };
        using (var journal = new SqliteJournal(daemon.DataFolder))
        {
            await journal.CreateAsync(header);
            await journal.AppendAsync(header.History, 1, [commit.ToByteArray()]);
        }

        await daemon.RestartAsync();
        await daemon.RunAsync($"backup {In("file")}");
        await daemon.KillAsync();
        var restored = await Netd.RunAsync(["restore", In("file"), "--data", In("data")]);
        var salvaged = await Netd.RunAsync(["salvage", In("data"), "--out", In("salvaged"), "--json"]);

        Assert.Equal((0, 0), (restored.Status, salvaged.Status));
        Assert.Contains("over max_hops. Release 0.2.0", restored.Errors);
        Assert.Contains("over max_hops\"}],\"losses\":[]", salvaged.Output);

        string In(string name) => Path.Combine(folder.Path, name);
    }

    private static int VersionOfFolder(string path)
    {
        using var journal = SqliteJournal.OpenReadOnly(path);
        return journal.FormatVersion;
    }

    private static int VersionOfFile(string path) =>
        BinaryPrimitives.ReadInt32LittleEndian(File.ReadAllBytes(path).AsSpan(BackupFormat.Magic.Length));
}
