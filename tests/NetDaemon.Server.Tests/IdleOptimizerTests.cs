using Microsoft.Extensions.Logging.Abstractions;
using Microsoft.Extensions.Time.Testing;
using NetDaemon.Server.Networks;
using NetDaemon.Server.Optimizing;
using NetDaemon.Server.Publishing;
using NetDaemon.Server.Settings;
using NetDaemon.Storage.Sqlite;
using NetDaemon.Testing;
using NetDaemon.V1;
using static NetDaemon.Testing.Make;

namespace NetDaemon.Server.Tests;

public sealed class IdleOptimizerTests
{
    [Fact]
    public async Task A_network_is_optimised_only_once_it_is_idle_and_within_the_rate_of_moves()
    {
        using var folder = new TemporaryFolder();
        using var journal = new SqliteJournal(folder.Path);
        var (time, random) = (new FakeTimeProvider(), new Random(1));
        var options = new DaemonOptions { DataFolder = folder.Path, Time = time, IdleMovesPerMinute = 3 };
        var context = new HostContext(journal, options, NullLogger.Instance);
        var networks = new NetworkRegistry(context, new FolderNetworks(context));
        var host = await networks.CreateAsync(new Network { Name = "n", Mesh = true });
        var joins = Enumerable.Range(1, 80).Select(node => Join($"{node}", random.Next(100), random.Next(100)));
        var request = Request("n", [Join("0", 50, 50), Capacitated("t", 6, "0"), .. joins]);
        await (await host.ApplyAsync(request, Task.CompletedTask, default)).Durable;
        using var optimizer = new IdleOptimizer(networks, options, NullLogger<IdleOptimizer>.Instance);

        // On a busy machine, compiling the search would use up its second.
        var trial = new OptimizeRequest { Tree = "t", Seconds = 1, MaxMoves = 3, DryRun = true };
        await OptimizeCall.RunAsync(host, trial, threads: 1, _ => Task.CompletedTask, default);

        Assert.Equal(0, await MovesInLooksAsync(1));
        Assert.InRange(await MovesInLooksAsync(3), 1, 3);
        time.Advance(TimeSpan.FromMinutes(1));
        Assert.InRange(await MovesInLooksAsync(2), 1, 3);

        async Task<int> MovesInLooksAsync(int looks)
        {
            var (before, commits) = (host.History.Head, new List<EncodedCommit>());
            for (; looks > 0; looks--)
            {
                await optimizer.LookAsync(default);
            }

            host.History.TryRead(before, int.MaxValue, commits);
            return commits.Sum(commit => commit.Decode().Trees[0].Changes.Count);
        }
    }
}
