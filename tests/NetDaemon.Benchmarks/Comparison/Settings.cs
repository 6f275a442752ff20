using System.Diagnostics;
using NetDaemon.LoadTest.Driving;
using NetDaemon.LoadTest.Workloads;

namespace NetDaemon.Benchmarks.Comparison;

/// <summary>The flags of <see cref="CompareCommand"/>.</summary>
internal sealed record Settings(
    double Seconds,
    double WarmUp,
    int Rounds,
    int Nodes,
    int Large,
    int Window,
    int Subscribers,
    int Watches,
    int Rate,
    double Minutes,
    bool WithEtcd,
    string? OtherBuild,
    CancellationToken Cancellation)
{
    public Scenario Mesh => MeshOf(Nodes);

    public Pace OneAtATime => new() { Seconds = Seconds };

    public Pace Pipelined => new() { Seconds = Seconds, Window = Window };

    public Pace Batched => new() { Seconds = Seconds, Window = 64, Batch = 100 };

    public static Scenario MeshOf(int nodes) => MeshChurn.Create(nodes, seed: 1);

    /// <summary>Lets rivals take turns, after each has warmed up, and gives each one's rounds.</summary>
    public async Task<List<T>[]> InTurnsAsync<T>(params Func<Task<T>>[] rivals)
    {
        foreach (var rival in rivals)
        {
            // A rival that is left out is done at once.
            var clock = Stopwatch.StartNew();
            while (clock.Elapsed.TotalSeconds < WarmUp && rival() is { IsCompletedSuccessfully: false } round)
            {
                await round;
            }
        }

        await Console.Error.WriteLineAsync("  warmed up");
        var rounds = Array.ConvertAll(rivals, _ => new List<T>());
        for (var round = 0; round < Rounds; round++)
        {
            for (var rival = 0; rival < rivals.Length; rival++)
            {
                rounds[rival].Add(await rivals[rival]());
            }
        }

        return rounds;
    }
}
