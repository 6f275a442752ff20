namespace NetDaemon.Benchmarks.Capacitated;

internal sealed class ChurnBenchmark : IBenchmark
{
    private const int Budget = 24;
    private const int Events = 10_000;
    private const int TimedEvents = 40;

    public string Name => "churn";

    public string Description =>
        "10,000 joins and leaves at 1,000 nodes under a move budget of 24, and an event's time at 100,000";

    public Task RunAsync()
    {
        Measure.Header(
            "Capacity", "Cost, of a fresh tree", "Moves for each event", "An event at 1,000 nodes", "At 100,000");
        foreach (var capacity in new[] { 5, 10, 20 })
        {
            var small = new Churn(1000, capacity, Budget, seed: capacity);
            var large = new Churn(100_000, capacity, Budget, seed: capacity);
            small.JoinAndLeave(Events);
            var (cost, moves) = (small.Cost / small.FreshCost, (double)small.Moves / Events);
            var times = Measure.Medians(
                5, () => small.JoinAndLeave(TimedEvents), () => large.JoinAndLeave(TimedEvents));
            Measure.Row($"{capacity}", $"{cost:0.000}", $"{moves:0.0}", Measure.Show(times[0] / TimedEvents),
                $"{Measure.Show(times[1] / TimedEvents)} ({times[1] / times[0]:0.0}×)");
        }

        return Task.CompletedTask;
    }
}
