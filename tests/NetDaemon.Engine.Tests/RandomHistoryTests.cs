using NetDaemon.Testing;
using NetDaemon.V1;

namespace NetDaemon.Engine.Tests;

public sealed class RandomHistoryTests
{
    private static readonly int Seeds = TestEffort.SeedCount(20);

    [Theory]
    [InlineData(false, Geometry.Plane)]
    [InlineData(true, Geometry.Plane)]
    [InlineData(true, Geometry.Sphere)]
    public void Capacitated_trees_keep_every_promise(bool mesh, Geometry geometry)
    {
        for (var seed = 0; seed < Seeds; seed++)
        {
            var events = new RandomEvents(seed, mostNodes: 8 + (seed % 5 * 5));
            HistoryCheck.Run(new Network { Name = "n", Mesh = mesh, Geometry = geometry }, events, 150, $"seed {seed}");
        }
    }
}
