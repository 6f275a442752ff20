using Google.Protobuf.Collections;
using NetDaemon.Engine;
using NetDaemon.Engine.Model;
using NetDaemon.Engine.Queries;
using NetDaemon.V1;
using static NetDaemon.Testing.MakeMulticast;

namespace NetDaemon.Benchmarks.Multicast;

/// <summary>
/// Every link has the same capacity: a share of what the busiest would carry without one. Each trial fails a random
/// link and restores it. Building creates all groups in one request, so they share all that they can. Times are means
/// of processor time, since a few failures cost far more than the rest.
/// </summary>
internal sealed class ReservationsBenchmark : IBenchmark
{
    private const int Groups = 1000;
    private const int Receivers = 20;
    private const int WarmUps = 50;
    private const int Trials = 200;
    private const int TrialsForOneBuild = 100;

    public string Name => "reservations";

    public string Description =>
        "A random link fails under 1,000 shortest-path trees of 20 receivers with a bandwidth, on the world backbone";

    public Task RunAsync()
    {
        if (World.Load() is { } world)
        {
            Measure.Header(
                "Sources", "Capacity", "Priorities", "Full directions", "Waiting", "Building", "Failure", "Ratio",
                "Restore", "Idle link");
            Run(world, sources: Groups, share: double.PositiveInfinity, priorities: 1);
            Run(world, sources: Groups, share: 0.8, priorities: 1);
            Run(world, sources: Groups, share: 0.5, priorities: 1);
            Run(world, sources: Groups, share: 0.5, priorities: 3);
            Run(world, sources: Groups, share: 0.2, priorities: 3);
            Run(world, sources: 10, share: 0.5, priorities: 1);
        }

        return Task.CompletedTask;
    }

    private static void Run(World world, int sources, double share, int priorities)
    {
        var random = new Random(2);
        var origins = Networks.RandomNodes(random, world.Graph, sources);
        var groups = Enumerable.Range(0, Groups).Select(group => Create(new TreeSpec(ShortestPath(
            $"g{group}",
            Networks.Id(origins[group % sources]),
            Networks.RandomNodes(random, world.Graph, Receivers).Select(Networks.Id)))
        {
            Bandwidth = 1,
            Priority = (uint)(group % priorities),
        })).ToArray();
        var unlimited = Load(world, double.PositiveInfinity);
        unlimited.Transact(groups, Limits.None);
        var capacity = Math.Floor(share * UseOf(unlimited).Max(use => use.Reserved));
        var live = Load(world, capacity);
        live.Transact(groups, Limits.None);
        var full = UseOf(live).Count(use => use.Reserved == capacity);
        var waiting = Enumerable.Range(0, Groups).Sum(group => live.Trees[group].Placements.Waiting);

        double failing = 0, restoring = 0, building = 0;
        for (var trial = -WarmUps; trial < Trials; trial++)
        {
            var link = random.Next(world.Kilometres.Length);
            var failure = Seconds(live, Networks.Fail(link));
            if (trial >= 0 && trial % TrialsForOneBuild == 0)
            {
                building += Seconds(live.Fork(_ => false), groups) * TrialsForOneBuild;
                GC.Collect();
            }

            var restore = Seconds(live, Networks.Restore(link));
            (failing, restoring) = trial < 0 ? (0, 0) : (failing + failure, restoring + restore);
        }

        var idle = Enumerable.Range(0, world.Kilometres.Length)
            .Except(UseOf(live).Select(use => int.Parse(use.Link, null))).Take(50)
            .Average(link => Seconds(live, Networks.Fail(link)));
        Measure.Row(
            $"{sources:N0}", double.IsFinite(share) ? $"{share:0%}" : "unlimited", $"{priorities}", $"{full}",
            $"{waiting:N0}", Measure.Show(building / Trials), Measure.Show(failing / Trials),
            $"{building / failing:0}×", Measure.Show(restoring / Trials), Measure.Show(idle));
    }

    private static NetworkState Load(World world, double capacity) =>
        Networks.Load(world.Graph, world.Kilometres, capacity);

    private static RepeatedField<DirectionUse> UseOf(NetworkState state) =>
        LinkUseQuery.Answer(new LinkUseRequest(), state, default).Directions;

    private static double Seconds(NetworkState state, params Event[] events)
    {
        var start = Environment.CpuUsage.TotalTime;
        state.Transact(events, Limits.None);
        return (Environment.CpuUsage.TotalTime - start).TotalSeconds;
    }
}
