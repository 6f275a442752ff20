using NetDaemon.Engine.Model;
using NetDaemon.Testing;
using NetDaemon.V1;
using Kind = NetDaemon.V1.TreeSpec.KindOneofCase;

namespace NetDaemon.Engine.Tests.Multicast;

public sealed class MulticastHistoryTests
{
    private static readonly int Seeds = TestEffort.SeedCount(12);

    [Theory]
    [InlineData(Kind.Bottleneck)]
    [InlineData(Kind.Eccentricity)]
    [InlineData(Kind.Farthest)]
    public void Trees_keep_every_promise_through_any_event(Kind kind)
    {
        for (var seed = 0; seed < Seeds; seed++)
        {
            var events = new RandomMulticastEvents(seed, mostNodes: 6 + (seed % 5 * 5), kind);
            HistoryCheck.Run(new Network { Name = "n", Mesh = seed % 10 == 9 }, events, 150, $"seed {seed}");
        }
    }

    // Here most nodes can be reached in many ways, and the trees live long.
    [Fact]
    public void Many_trees_keep_every_promise_on_a_grid_whose_links_flap()
    {
        for (var seed = 0; seed <= Seeds / 6; seed++)
        {
            var (grid, network) = (new FlappingGrid(seed, side: 6), CheckedNetwork.Declared());
            network.Apply([.. grid.Build(), .. Enumerable.Range(0, 9).Select(grid.NewTree)]);
            for (var step = 0; step < 120; step++)
            {
                var (request, resumed) = (grid.NextRequest(trees: 9), network.Engine.State.Fork(_ => true));

                Assert.Equal(network.Apply(request).ToString(), resumed.Transact(request, new Limits()).ToString());
            }
        }
    }
}
