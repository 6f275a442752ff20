using NetDaemon.Server.Publishing;
using NetDaemon.Server.Settings;
using NetDaemon.Storage.Sqlite;
using NetDaemon.Testing;
using NetDaemon.V1;
using static NetDaemon.Testing.Make;

namespace NetDaemon.Server.Tests;

public sealed class HistoryTests
{
    [Fact]
    public async Task The_journal_is_trimmed_and_what_it_keeps_outlives_a_restart()
    {
        using var folder = new TemporaryFolder();
        var options = new DaemonOptions { DataFolder = folder.Path, HistoryBytes = 20_000, SnapshotAfterBytes = 5_000 };
        var journal = new GatedJournal(new SqliteJournal(folder.Path));
        var (status, mirror) = (new NetworkStatus(), new Mirror());
        await using (var daemon = await Daemon.StartAsync(options, _ => { }, journal))
        {
            using var client = new DaemonClient(daemon.Address);
            status = await client.CreateAsync("n", mesh: true);
            var requests = new RandomEvents(seed: 5).History(status.Network, 600);
            foreach (var some in requests[..590].Chunk(10))
            {
                await client.PipelineAsync(some);
            }

            mirror = await client.SnapshotAsync("n");
            await client.PipelineAsync(requests[590..]);
            await journal.Trimmed.Task.WaitAsync(Netd.Patience);
            Assert.InRange(journal.ReadCommits(status.Cursor.History).First().Revision, 2UL, 590UL);
        }

        await using (var daemon = await Daemon.StartAsync(options, _ => { }))
        {
            using var client = new DaemonClient(daemon.Address);
            using var recent = client.Watch(
                new() { Network = "n", After = new(status.Cursor) { Revision = 590 } }, mirror);
            using var tooOld = client.Watch(new() { Network = "n", After = status.Cursor });

            Assert.Equal(10, (await recent.UntilAsync(600)).Count);
            Assert.True((await tooOld.NextAsync()).Reset);
            Assert.Equal(tooOld.Mirror.ToString(), mirror.ToString());
        }
    }

    [Fact]
    public async Task A_stalled_subscriber_delays_no_writer_and_catches_up_by_a_snapshot()
    {
        using var folder = new TemporaryFolder();
        await using var daemon = await Daemon.StartAsync(
            new DaemonOptions { DataFolder = folder.Path, HistoryBytes = 1 << 20 }, _ => { });
        using var client = new DaemonClient(daemon.Address);
        await client.CreateAsync("n");
        using var stalled = client.Watch(new() { Network = "n", IncludeEvents = true });
        await stalled.NextAsync();
        var heavy = Join(new Node { Id = "a", Labels = { ["x"] = new string('x', 100_000) } });

        await client.PipelineAsync(Enumerable.Repeat(Request("n", heavy, Leave("a")), 400));

        Assert.Contains(await stalled.UntilAsync(400), update => update.Reset);
    }

    [Fact]
    public void The_daemon_s_budget_is_met_at_the_cost_of_the_largest_history()
    {
        var budget = new HistoryBudget(10_000);
        var (quiet, busy) = (new History(9_000, budget), new History(9_000, budget));

        quiet.Append(Commits(30));
        busy.Append(Commits(500));

        Assert.Equal((0UL, 500UL), (quiet.Floor, busy.Head));
        Assert.InRange(quiet.Bytes + busy.Bytes, 8_000, 10_000);

        static IEnumerable<EncodedCommit> Commits(int count) =>
            Enumerable.Range(1, count).Select(revision => new EncodedCommit((ulong)revision, []));
    }
}
