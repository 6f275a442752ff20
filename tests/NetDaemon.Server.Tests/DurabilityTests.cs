using Grpc.Core;
using Microsoft.Extensions.Logging.Abstractions;
using Microsoft.Extensions.Time.Testing;
using NetDaemon.Engine.Model;
using NetDaemon.Engine.Snapshots;
using NetDaemon.Server.Networks;
using NetDaemon.Server.Settings;
using NetDaemon.Storage;
using NetDaemon.Storage.Sqlite;
using NetDaemon.Testing;
using NetDaemon.V1;
using static NetDaemon.Testing.Make;

namespace NetDaemon.Server.Tests;

public sealed class DurabilityTests : IDisposable
{
    private readonly TemporaryFolder _folder = new();
    private readonly FakeTimeProvider _time = new();
    private readonly GatedJournal _journal;
    private readonly NetworkRegistry _networks;

    public DurabilityTests()
    {
        _journal = new GatedJournal(new SqliteJournal(_folder.Path)) { IsHolding = true };
        var options = new DaemonOptions { DataFolder = _folder.Path, Time = _time };
        var context = new HostContext(_journal, options, NullLogger.Instance);
        _networks = new NetworkRegistry(context, new FolderNetworks(context));
    }

    public void Dispose()
    {
        _journal.Dispose();
        _folder.Dispose();
    }

    [Fact]
    public async Task Nothing_is_seen_before_it_is_on_disk_and_one_flush_carries_all_that_waits()
    {
        var host = await _networks.CreateAsync(new Network { Name = "n" });
        var first = await JoinAsync(host, "a");
        var firstFlush = await _journal.NextAppendAsync();
        PendingAnswer[] later = [await JoinAsync(host, "b"), await JoinAsync(host, "c"), await JoinAsync(host, "c")];
        var read = host.ForkAsync(_ => true, CancellationToken.None);
        Assert.False(first.Durable.IsCompleted);

        firstFlush.Verdict.SetResult();
        var secondFlush = await _journal.NextAppendAsync();

        Assert.Equal((true, 1UL, 2), (first.Durable.IsCompleted, host.History.Head, secondFlush.Commits));
        Assert.NotNull(later[2].Response.Rejection);
        Assert.DoesNotContain([read, .. later.Select(answer => answer.Durable)], task => task.IsCompleted);
        secondFlush.Verdict.SetResult();
        Assert.Equal((3UL, 3UL), ((await read).Revision, host.History.Head));
    }

    [Fact]
    public async Task After_a_failed_flush_the_network_goes_back_to_the_disk_and_later_takes_writes_again()
    {
        var host = await _networks.CreateAsync(new Network { Name = "n" });
        var kept = await JoinAsync(host, "kept");
        (await _journal.NextAppendAsync()).Verdict.SetResult();
        await kept.Durable;
        PendingAnswer[] lost = [await JoinAsync(host, "lost"), await JoinAsync(host, "behind")];
        var read = host.ForkAsync(_ => true, CancellationToken.None);

        (await _journal.NextAppendAsync()).Verdict.SetException(new JournalException("The disk is full."));
        _journal.IsHolding = false;

        await Assert.ThrowsAsync<JournalException>(() => lost[0].Durable);
        await Assert.ThrowsAsync<JournalException>(() => lost[1].Durable);
        Assert.Equal((1UL, 1), ((await read).Revision, (await read).Topology.NodeCount));
        await Assert.ThrowsAsync<JournalException>(() => JoinAsync(host, "too-soon"));

        _time.Advance(TimeSpan.FromSeconds(2));
        await Assert.ThrowsAsync<JournalException>(() => JoinAsync(host, "overtaking", lost[1].Durable));
        var again = await JoinAsync(host, "lost");
        await again.Durable;
        Assert.Equal(new ApplyResponse { Revision = 2 }, again.Response);
    }

    [Fact]
    public async Task A_router_is_never_given_the_links_of_a_revision_that_was_lost()
    {
        var host = await _networks.CreateAsync(new Network { Name = "n" });
        using var router = host.Subscribers.Add(new WatchFilter(null, "a", false) { WithCauses = true });
        var lost = await host.ApplyAsync(
            Request("n", Join("r"), Join("a", Link("r", "a"))), Task.CompletedTask, CancellationToken.None);
        (await _journal.NextAppendAsync()).Verdict.SetException(new JournalException("The disk is full."));
        await Assert.ThrowsAsync<JournalException>(() => lost.Durable);
        _journal.IsHolding = false;
        await host.ForkAsync(_ => true, CancellationToken.None);

        _time.Advance(TimeSpan.FromSeconds(2));
        await (await JoinAsync(host, "a")).Durable;

        Assert.Equal(new OwnLinks(), host.Subscribers.OwnLinks.Take(router, through: 1));
    }

    [Fact]
    public async Task A_deletion_does_not_wait_for_a_long_request()
    {
        var host = await _networks.CreateAsync(new Network { Name = "n" });
        var request = await BeginLongRequestAsync(host);

        await _networks.DeleteAsync("n");

        Assert.Equal(StatusCode.NotFound, (await Assert.ThrowsAsync<RejectedException>(() => request)).Code);
    }

    [Fact]
    public async Task A_request_that_gave_way_to_a_deletion_is_applied_if_that_fails()
    {
        var host = await _networks.CreateAsync(new Network { Name = "n" });
        _journal.IsHolding = false;
        var request = await BeginLongRequestAsync(host);

        await Assert.ThrowsAsync<JournalException>(() => host.CloseAsync(
            NetworkRejections.Deleted("n"), () => throw new JournalException("The disk is gone.")));

        await (await request).Durable;
        Assert.Equal(1UL, host.History.Head);
    }

    /// <summary>Its first try lasts until it is given up.</summary>
    private static async Task<Task<PendingAnswer>> BeginLongRequestAsync(NetworkHost host)
    {
        var running = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        var request = Task.Run(() => host.WriteAsync(
            (engine, join, givingUp) =>
            {
                if (running.TrySetResult())
                {
                    givingUp.WaitHandle.WaitOne();
                }

                givingUp.ThrowIfCancellationRequested();
                return engine.Apply(join, cancellation: givingUp);
            },
            Request("n", Join("a")),
            Task.CompletedTask,
            CancellationToken.None).AsTask());
        await running.Task;
        return request;
    }

    private static async Task<PendingAnswer> JoinAsync(NetworkHost host, string id, Task? earlier = null) =>
        await host.ApplyAsync(Request("n", Join(id)), earlier ?? Task.CompletedTask, CancellationToken.None);
}
