using NetDaemon.Benchmarks.Comparison.Rivals;
using NetDaemon.LoadTest.Driving;
using NetDaemon.LoadTest.Wire;
using NetDaemon.LoadTest.Workloads;

namespace NetDaemon.Benchmarks.Comparison.Rows;

/// <summary>
/// One daemon's rate with and without watches of single nodes. The watched nodes are in the tree, in a far corner that
/// the churn does not reach.
/// </summary>
internal static class IdleRow
{
    /// <summary>So that a round of the usual length takes in one heartbeat of every watch.</summary>
    private const double LongerRounds = 2.5;

    public static async Task RunAsync(Settings settings)
    {
        var (mesh, random) = (settings.Mesh, new Random(2));
        double Far() => (10 + random.NextDouble()) * MeshChurn.Side;
        var quiet = Enumerable.Range(0, settings.Watches).Select(number => MeshChurn.Join($"q{number}", Far(), Far()))
            .ToList();
        await using var netd = await NetdRival.StartAsync(settings, mesh with { Setup = quiet.Concat(mesh.Setup) });
        var pace = settings.Pipelined with { Seconds = settings.Seconds * LongerRounds };
        var rounds = await settings.InTurnsAsync(() => netd.RunAsync(pace), WithWatchesAsync);
        Ratio.Print(
            $"Pipelined single events beside {settings.Watches:N0} idle watches",
            rounds[1].Median(round => round.EventsPerSecond),
            "with none",
            rounds[0].Median(round => round.EventsPerSecond),
            Ratio.PerSecond);

        async Task<Round> WithWatchesAsync()
        {
            Round round;
            using (var peers = new Peers(() => new Peer(netd.Daemon.Address)))
            {
                await using var watching = new Rig(settings.Cancellation);
                var watches = quiet.ConvertAll(join => new IdleWatch(NetdRival.Network, join.Join.Node.Id));
                watches.ForEach(watch => watching.Keep(ending => watch.WatchAsync(peers.ForStream(), ending)));
                await watching.WaitAsync(Task.WhenAll(watches.Select(watch => watch.Ready)), "a snapshot");
                await Console.Error.WriteLineAsync("  with the watches:");
                round = await netd.RunAsync(pace);
                await watching.WaitAsync(Task.CompletedTask, "nothing");
            }

            // The daemon's work of closing them must not fall into the next round.
            await Task.Delay(TimeSpan.FromSeconds(1), settings.Cancellation);
            return round;
        }
    }
}
