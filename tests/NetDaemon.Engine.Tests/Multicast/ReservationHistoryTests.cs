using NetDaemon.Testing;
using NetDaemon.V1;

namespace NetDaemon.Engine.Tests.Multicast;

public sealed class ReservationHistoryTests
{
    private static readonly int Seeds =
        int.TryParse(Environment.GetEnvironmentVariable("NETD_SEEDS"), out var seeds) ? seeds : 12;

    [Fact]
    public void Shortest_path_trees_that_compete_keep_every_promise_through_any_event()
    {
        for (var seed = 0; seed < Seeds; seed++)
        {
            var events = new RandomReservingEvents(seed, mostNodes: 6 + (seed % 4 * 4));
            HistoryCheck.Run(new Network { Name = "n" }, events, 150, $"seed {seed}");
        }
    }
}
