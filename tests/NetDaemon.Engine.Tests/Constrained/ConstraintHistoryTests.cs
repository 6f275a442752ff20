using NetDaemon.Engine.Tests.Healing;
using NetDaemon.Testing;
using NetDaemon.V1;

namespace NetDaemon.Engine.Tests.Constrained;

public sealed class ConstraintHistoryTests
{
    private static readonly int Seeds = TestEffort.SeedCount(3);

    [Theory]
    [InlineData(false, Geometry.Plane)]
    [InlineData(false, Geometry.Sphere)]
    [InlineData(true, Geometry.Plane)]
    [InlineData(true, Geometry.Sphere)]
    public void Trees_with_constraints_keep_every_promise(bool mesh, Geometry geometry)
    {
        for (var seed = 0; seed < Seeds; seed++)
        {
            var events = new RandomConstrainedEvents(seed, mostNodes: 8 + (seed % 3 * 6));
            HistoryCheck.Run(new Network { Name = "n", Mesh = mesh, Geometry = geometry }, events, 80, $"seed {seed}");
        }
    }

    [Fact]
    public void Reverting_keeps_the_constraints_and_every_detour_ends()
    {
        for (var seed = 0; seed < Seeds; seed++)
        {
            var events = new RandomConstrainedEvents(seed, mostNodes: 14);
            var network = new HealingNetwork(new Network { Mesh = seed % 3 > 0 });
            for (var step = 0; step < 60; step++)
            {
                network.Apply(events.NextRequest(network.Model).ConvertAll(change => HealingNetwork.Reverting(change)));
                network.Wait(step % 3 * 6);
            }

            network.Apply(network.RestoreAll());
            network.Wait(30);
            Assert.All(network.Mirror.Trees.Values, tree => Assert.Equal(0u, tree.Summary.Detoured));
        }
    }

    [Fact]
    public void What_upkeep_found_keeps_the_constraints_of_a_tree_that_has_gone_on()
    {
        for (var seed = 0; seed < Seeds; seed++)
        {
            var events = new RandomConstrainedEvents(seed, mostNodes: 14);
            var network = seed % 3 > 0 ? CheckedNetwork.Mesh() : CheckedNetwork.Declared();
            for (var step = 0; step < 40; step++)
            {
                var name = step % 3 == 0 ? network.Model.Specs.Keys.FirstOrDefault() : null;
                var search = name is null ? null : network.NextSearch(name, moves: 20);
                var request = events.NextRequest(network.Model);
                network.Apply(request);
                if (search is not null && !request.Exists(change => change.DeleteTree is not null))
                {
                    network.Finish(name!, search, mostMoves: 20);
                }
            }
        }
    }
}
