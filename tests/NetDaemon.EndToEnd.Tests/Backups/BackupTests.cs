using System.Text.Json.Nodes;
using Grpc.Core;
using NetDaemon.Testing;
using NetDaemon.V1;
using static NetDaemon.Testing.Make;

namespace NetDaemon.EndToEnd.Tests.Backups;

public sealed class BackupTests(SharedDaemon shared) : IDisposable
{
    private readonly TemporaryFolder _folder = new();

    private string Backup => Path.Combine(_folder.Path, "my backup");

    private string Data => Path.Combine(_folder.Path, "data");

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task A_backup_taken_among_writes_restores_to_a_new_history_that_goes_on_to_the_same_trees()
    {
        await using var first = await DaemonProcess.StartAsync();
        await first.Client.CreateAsync("empty");
        await FillAsync(first.Client, (await first.Client.CreateAsync("large")).Network.Name, megabytes: 12);
        var network = (await first.Client.CreateAsync("n", mesh: true)).Network;
        var requests = new RandomMulticastEvents(seed: 1, mostNodes: 14).History(network, 300);
        foreach (var (index, request) in requests.Index())
        {
            (request.Producer, request.Sequence) = ("writer", (ulong)index + 1);
        }

        // The call stalls inside the large network, and the writer goes on meanwhile.
        await first.Client.PipelineAsync(requests[..100]);
        using var call = Start(first.Client);
        await call.ResponseStream.MoveNext();
        await File.WriteAllBytesAsync(Backup, call.ResponseStream.Current.Data.Memory);
        await first.Client.ApplyAsync("large", Leave("0"), Leave("29"));
        await first.Client.PipelineAsync(requests[100..150]);
        var writing = first.Client.PipelineAsync(requests[150..250]);
        await foreach (var response in call.ResponseStream.ReadAllAsync())
        {
            await File.AppendAllBytesAsync(Backup, response.Data.Memory);
        }

        await writing;
        await first.Client.PipelineAsync(requests[250..]);
        Assert.Equal(0, (await Netd.RunAsync(["restore", Backup, "--data", Data])).Status);
        await using var second = await DaemonProcess.StartAsync("--data", Data);

        var (old, restored) = ((await first.Client.StatusAsync("n")).Cursor, await second.Client.StatusAsync("n"));
        Assert.InRange(restored.Cursor.Revision, 100ul, 250ul);
        Assert.NotEqual(old.History, restored.Cursor.History);
        Assert.Equal(0ul, (await second.Client.StatusAsync("empty")).Cursor.Revision);
        Assert.Equal(30u, (await second.Client.StatusAsync("large")).Nodes);
        using var resumed =
            second.Client.Watch(new() { Network = "n", After = new(old) { Revision = restored.Cursor.Revision } });
        Assert.True((await resumed.NextAsync()).Reset);

        var answers = await second.Client.PipelineAsync(requests);
        Assert.Equal(
            requests.Select(request => (request.Sequence, request.Sequence <= restored.Cursor.Revision)),
            answers.Select(answer => (answer.Revision, answer.Duplicate)));
        Assert.Equal(await TreesAsync(first, "n"), await TreesAsync(second, "n"));
    }

    [Fact]
    public async Task A_backup_is_private_and_replaces_a_file_only_when_forced_and_whole()
    {
        var name = await shared.NewNetworkAsync();
        await File.WriteAllTextAsync(Backup, "precious");

        var (unforced, unknown) = (SaveAsync("-n", name), SaveAsync("-n", name, "-n", "absent", "--force"));
        Assert.Equal(new(1, "", $"netd: {Backup} exists; --force replaces it.\n"), await unforced);
        Assert.Contains("\"absent\": there is no such network (NOT_FOUND)", (await unknown).Errors);
        Assert.Equal("precious", await File.ReadAllTextAsync(Backup));

        var saved = JsonNode.Parse((await SaveAsync("-n", name, "-n", name, "--force", "--json")).Output)!;
        Assert.Equal($$"""[{"name":"{{name}}","revision":0}]""", saved["networks"]!.ToJsonString());
        Assert.Equal([Backup], Directory.GetFileSystemEntries(_folder.Path));
        Assert.True(OperatingSystem.IsWindows()
            || File.GetUnixFileMode(Backup) == (UnixFileMode.UserRead | UnixFileMode.UserWrite));
    }

    [Fact]
    public async Task Restore_adds_the_chosen_networks_but_overwrites_none_and_writes_nothing_for_a_bad_file()
    {
        var (one, other) = (await shared.NewNetworkAsync(), await shared.NewNetworkAsync(mesh: true));
        await shared.Client.ApplyAsync(other, Join("a", 0, 0), Join("b", 3, 4), Capacitated("t", 5, "a"));
        await SaveAsync("-n", one, "-n", other);
        var cut = Path.Combine(_folder.Path, "cut");
        await File.WriteAllBytesAsync(cut, (await File.ReadAllBytesAsync(Backup))[..^1]);

        var refusals = await Task.WhenAll(RestoreAsync(cut, "-n", one), RestoreAsync(Backup, "-n", "absent"));
        Assert.StartsWith($"netd: The backup {cut} is damaged: it is truncated", refusals[0].Errors);
        Assert.Contains("has no network \"absent\"", refusals[1].Errors);
        Assert.False(Path.Exists(Data));

        Assert.Equal(0, (await RestoreAsync(Backup, "-n", other)).Status);
        var again = await RestoreAsync(Backup);
        Assert.Equal(1, again.Status);
        Assert.StartsWith($"netd: Network {other} exists there already, so nothing was restored.", again.Errors);
        Assert.Equal(
            $$"""[{"name":"{{other}}","revision":1,"nodes":2,"links":0,"trees":1}]""",
            JsonNode.Parse((await Netd.RunAsync(["check", Data, "--json"])).Output)!["networks"]!.ToJsonString());
    }

    [Fact]
    public async Task A_fifth_backup_at_once_is_refused_and_stalled_ones_do_not_keep_the_daemon_from_stopping()
    {
        await using var daemon = await DaemonProcess.StartAsync();
        await FillAsync(daemon.Client, (await daemon.Client.CreateAsync("large")).Network.Name, megabytes: 12);
        var stalled = Enumerable.Range(0, 4).Select(_ => Start(daemon.Client)).ToList();
        await Task.WhenAll(stalled.Select(call => call.ResponseHeadersAsync));

        using var fifth = Start(daemon.Client);

        var refusal = await Assert.ThrowsAsync<RpcException>(() => fifth.ResponseStream.MoveNext());
        Assert.Equal(StatusCode.ResourceExhausted, refusal.StatusCode);
        Assert.Equal(0, await daemon.TerminateAsync());
        stalled.ForEach(call => call.Dispose());
    }

    internal static async Task<string> TreesAsync(DaemonProcess daemon, string network) =>
        (await daemon.Client.SnapshotAsync(network)).ToString();

    private static AsyncServerStreamingCall<BackupResponse> Start(DaemonClient client) =>
        new AdminService.AdminServiceClient(client.Channel).Backup(new(), deadline: DaemonClient.Deadline);

    /// <summary>Thirty nodes, whose labels make up the size.</summary>
    private static Task<ApplyResponse> FillAsync(DaemonClient client, string network, int megabytes) =>
        client.ApplyAsync(network, Enumerable.Range(0, 30).Select(node =>
            Join(new Node { Id = $"{node}", Labels = { ["x"] = new string('x', megabytes * 1_000_000 / 30) } })));

    private Task<CommandResult> SaveAsync(params string[] flags) =>
        Netd.RunAsync(["backup", Backup, "--server", shared.Process.Address.ToString(), .. flags]);

    private Task<CommandResult> RestoreAsync(string file, params string[] flags) =>
        Netd.RunAsync(["restore", file, "--data", Data, .. flags]);
}
