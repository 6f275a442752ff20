using NetDaemon.Testing;
using NetDaemon.V1;

namespace NetDaemon.Faults.Tests.Throwing;

public sealed class ThrowingSimulationTests
{
    private static readonly string[] JournalSteps = ["creating", "appending", "saving", "replacing", "trimming"];

    [Fact]
    public async Task Whatever_step_throws_no_acknowledged_write_is_lost_and_no_revision_is_used_twice()
    {
        HashSet<string> struck = [];
        foreach (var seed in TestEffort.Seeds(8))
        {
            var network = new Network { Name = "n", Mesh = seed % 4 == 0 };
            var events = seed % 2 == 0
                ? new RandomEvents(seed / 2, mostNodes: 12)
                : new RandomMulticastEvents(seed / 2, mostNodes: 12);
            using var simulation = new HostSimulation(seed, network, events.History(network, 150));
            struck.UnionWith(await simulation.RunAsync());
        }

        string[] steps =
        [
            .. JournalSteps.SelectMany(step => new[] { $"before {step}", $"after {step}" }),
            "out of memory", "measuring memory", "before the engine", "before a tree", "after a tree",
            "after the engine", "encoding", "while saving", "while replacing", "listing", "reading a snapshot",
            "reading commits",
        ];
        Assert.Empty(steps.Except(struck));
    }
}
