using NetDaemon.V1;

namespace NetDaemon.Benchmarks.Capacitated;

internal sealed class ConstraintsBenchmark : IBenchmark
{
    private const int Capacity = 20;
    private const int TimedEvents = 400;

    // Each is made for a number of nodes on a square of side 100, so that it binds alike at both sizes.
    private static readonly (string Name, Func<int, Constraints> For)[] Cases =
    [
        ("None", _ => new()),
        ("2 children, 8 hops", _ => new() { MaxChildren = 2, MaxHops = 8 }),
        ("Strings", _ => new() { MaxChildren = 1 }),
        ("Gates for 90%", nodes => new() { EachRoot = new() { MaxGates = (uint)(0.9 * nodes / Capacity) } }),
        ("Root load for 90%", nodes => new() { EachRoot = new() { MaxLoad = 0.9 * nodes } }),
        ("Links up to 30", _ => new() { MaxLinkCost = 30 }),
        ("No crossings", _ => new() { NoCrossings = true }),
        ("No crossings, 2 children, 8 hops", _ => new() { NoCrossings = true, MaxChildren = 2, MaxHops = 8 }),
    ];

    public string Name => "constraints";

    public string Description => "A join or a leave in a tree with constraints, at 10,000 nodes and at 100,000";

    public Task RunAsync()
    {
        Measure.Header("Constraints", "An event at 10,000 nodes", "At 100,000", "Waiting", "First tree at 100,000");
        foreach (var (name, constraintsFor) in Cases)
        {
            var (small, large) = (Create(10_000), default(Churn)!);
            var building = Measure.Seconds(() => large = Create(100_000));
            var times = Measure.Medians(
                5, () => small.JoinAndLeave(TimedEvents), () => large.JoinAndLeave(TimedEvents));
            Measure.Row(
                name,
                Measure.Show(times[0] / TimedEvents),
                $"{Measure.Show(times[1] / TimedEvents)} ({times[1] / times[0]:0.0}×)",
                $"{small.Waiting:N0} and {large.Waiting:N0}",
                Measure.Show(building));

            Churn Create(int nodes) => new(nodes, Capacity, budget: 0, seed: 1, constraintsFor(nodes));
        }

        return Task.CompletedTask;
    }
}
