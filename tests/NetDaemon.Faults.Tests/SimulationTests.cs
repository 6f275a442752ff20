using NetDaemon.Testing;
using NetDaemon.V1;

namespace NetDaemon.Faults.Tests;

public sealed class SimulationTests
{
    public static TheoryData<int> Seeds => [.. TestEffort.Seeds(8)];

    [Theory]
    [MemberData(nameof(Seeds))]
    public void A_network_that_crashes_between_any_two_steps_makes_the_commits_of_one_that_never_does(int seed)
    {
        var network = new Network { Name = "n", Mesh = seed % 4 == 0 };
        var events = seed % 2 == 0
            ? new RandomEvents(seed / 2, mostNodes: 12)
            : new RandomMulticastEvents(seed / 2, mostNodes: 12);
        using var simulation = new Simulation(seed, network, events.History(network, 200));

        simulation.Run(leastCrashes: 4);

        Assert.True(simulation.Crashes > 3, $"There were only {simulation.Crashes} crashes.");
    }
}
