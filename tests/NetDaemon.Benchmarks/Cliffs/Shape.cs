using NetDaemon.Engine;
using NetDaemon.Engine.Model;
using NetDaemon.Storage.V1;
using NetDaemon.V1;

namespace NetDaemon.Benchmarks.Cliffs;

/// <summary>An input that can be made at any size, and the requests that are timed on it.</summary>
internal sealed record Shape(string Name, string Description, int Size, Func<int, IEnumerable<Timing>> Run);

/// <summary>The mean of some requests of one sort.</summary>
internal sealed record Timing(string Request, double Seconds, double Placements)
{
    public static Timing Of(string request, NetworkState state, params Event[] events) =>
        Of(request, () => state.Transact(events, Limits.None));

    public static Timing Of(string request, Func<Commit> work)
    {
        GC.Collect();
        var before = Environment.CpuUsage.TotalTime;
        var commit = work();
        var taken = Environment.CpuUsage.TotalTime - before;
        return new Timing(request, taken.TotalSeconds, commit.Trees.Sum(tree => tree.Changes.Count));
    }

    public static IEnumerable<Timing> Means(int rounds, Func<int, IEnumerable<Timing>> round) =>
        Enumerable.Range(0, rounds).SelectMany(round).GroupBy(timing => timing.Request).Select(sort =>
            new Timing(sort.Key, sort.Average(one => one.Seconds), sort.Average(one => one.Placements)));
}
