using Grpc.Core;
using Microsoft.Extensions.Logging.Abstractions;
using NetDaemon.Engine;
using NetDaemon.Engine.Model;
using NetDaemon.Server.Networks;
using NetDaemon.Server.Settings;
using NetDaemon.Storage;
using NetDaemon.Storage.Sqlite;
using NetDaemon.Testing;
using NetDaemon.Testing.Histories;
using NetDaemon.V1;
using static NetDaemon.Testing.Make;

namespace NetDaemon.Faults.Tests;

/// <summary>A fault inside one network or one tree takes no other network down.</summary>
public sealed class IsolationTests
{
    [Fact]
    public async Task A_network_whose_rows_rot_under_the_daemon_is_refused_by_name_and_the_others_go_on()
    {
        await using var daemon = await DaemonProcess.StartAsync();
        daemon.ExpectedInLog = line => line.Contains("etwork sick ", StringComparison.Ordinal);
        var history = (await daemon.Client.CreateAsync("sick")).Cursor.History;

        // Its next commit finds its place taken, and the reading back finds a bad checksum.
        using (var database = new Database(Path.Combine(daemon.DataFolder, DataFolder.DatabaseName)))
        {
            database.Execute("INSERT INTO segments VALUES ($1, 1, 1, x'00', 0)", history);
        }

        await Assert.ThrowsAsync<RpcException>(() => daemon.Client.ApplyAsync("sick", Join("a")));
        var refusal = await Assert.ThrowsAsync<RpcException>(() => daemon.Client.SnapshotAsync("sick"));

        Assert.Equal(StatusCode.Unavailable, refusal.StatusCode);
        Assert.Contains("a commit fails its checksum", refusal.Status.Detail);
        await using var load = new RecordingLoad(new LoadShape(), daemon);
        await load.ProgressAsync();
        Assert.Equal(history, (await daemon.Client.StatusAsync("sick")).Cursor.History);
        await load.CheckAsync();
        await daemon.Client.Networks.DeleteNetworkAsync(new() { Name = "sick" });
    }

    [Fact]
    public async Task A_write_that_fails_does_not_fail_those_that_share_its_flush()
    {
        using var folder = new TemporaryFolder();
        using var journal = new SqliteJournal(folder.Path);
        var names = Enumerable.Range(0, 200).Select(index => $"h{index}").ToList();
        await Task.WhenAll(
            names.Select(name => journal.CreateAsync(new() { History = name, Network = new() { Name = name } })));
        await journal.AppendAsync("h150", 1, [[1]]);

        var appends = names.ConvertAll(name => journal.AppendAsync(name, 1, [[2]]));

        await Assert.ThrowsAsync<JournalException>(() => Task.WhenAll(appends));
        Assert.Equal([appends[150]], appends.Where(append => append.IsFaulted));
        Assert.Equal([2], Assert.Single(journal.ReadCommits("h151")).Commit);
    }

    [Fact]
    public async Task A_tree_that_throws_fails_its_request_alone_and_changes_nothing()
    {
        using var folder = new TemporaryFolder();
        using var journal = new SqliteJournal(folder.Path);
        var context = new HostContext(journal, new DaemonOptions { DataFolder = folder.Path }, NullLogger.Instance);
        var networks = new NetworkRegistry(context, new FolderNetworks(context));
        NetworkHost[] hosts =
            [.. await Task.WhenAll("ab".Select(name => networks.CreateAsync(new() { Name = $"{name}", Mesh = true })))];
        Event[] events = [Join("r", 0, 0), Capacitated("t", 5, "r"), Join("x", 1, 1)];

        // No input is known to make a tree throw, but a cancelled token does, while it is being built.
        var fault = await Assert.ThrowsAsync<RpcException>(async () => await hosts[0].WriteAsync(
            (engine, token, _) => new Outcome(new(), engine.State.Transact(events, new Limits(), token)),
            new CancellationToken(canceled: true),
            Task.CompletedTask,
            CancellationToken.None));

        Assert.Equal(StatusCode.Internal, fault.StatusCode);
        foreach (var host in hosts)
        {
            var answer = await host.ApplyAsync(Request("", events), Task.CompletedTask, default);
            await answer.Durable;
            Assert.Equal((1UL, 2u), (answer.Response.Revision, answer.Response.Trees[0].Summary.Attached));
        }
    }
}
