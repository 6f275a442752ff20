using NetDaemon.Testing;
using NetDaemon.V1;

namespace NetDaemon.Engine.Tests.Multicast;

public sealed class ReservationHistoryTests
{
    private static readonly int Seeds = TestEffort.SeedCount(8);

    [Fact]
    public void Shortest_path_trees_that_compete_keep_every_promise_through_any_event()
    {
        for (var seed = 0; seed < Seeds; seed++)
        {
            var events = new RandomReservingEvents(seed, mostNodes: 6 + (seed % 4 * 4));
            HistoryCheck.Run(new Network { Name = "n" }, events, 150, $"seed {seed}");
        }
    }

    [Fact]
    public void Trees_of_all_kinds_keep_every_promise_on_one_network()
    {
        for (var seed = 0; seed < Seeds; seed++)
        {
            var events = new RandomMixedEvents(seed, mostNodes: 8 + (seed % 3 * 3));
            HistoryCheck.Run(new Network { Name = "n" }, events, 150, $"seed {seed}");
        }
    }
}
