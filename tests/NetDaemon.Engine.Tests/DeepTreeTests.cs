using NetDaemon.Testing;
using NetDaemon.V1;

namespace NetDaemon.Engine.Tests;

public sealed class DeepTreeTests
{
    // Deep enough for the walks to the root to be put off. The checker takes time by the cube of this.
    private const int Rungs = 120;

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void A_long_ladder_that_returns_is_served_as_far_as_its_links_can_carry(int seed)
    {
        var (random, network) = (new Random(seed), CheckedNetwork.Declared());
        var nodes = Enumerable.Range(0, 2 * Rungs).ToArray();
        var tree = Make.Capacitated("t", 1000, "0");
        tree.CreateTree.Capacitated.RespectLinkCapacity = true;
        network.Apply(
        [
            .. nodes.Select(node => Make.Join(new Node { Id = $"{node}", Demand = 1 })),
            .. nodes.Skip(2).Select(node => Link(node - 2, node)),
            .. nodes.Where(node => node % 2 == 1).Select(node => Link(node - 1, node)),
            tree,
        ]);
        network.Apply(Make.FailLink("0", "1"), Make.FailLink("0", "2"));

        var summary = network.Apply(Make.RestoreLink("0", "2")).Trees.Single().Summary;

        Assert.InRange((int)summary.Attached, Rungs, (2 * Rungs) - 1);

        // These read the loads that the return has left behind.
        for (var node = 10; node < Rungs; node += 60)
        {
            network.Apply(Make.Leave($"{node}"));
        }

        Event Link(int a, int b) => new()
        {
            AddLink = new Link(Make.Link($"{a}", $"{b}", random.Next(1, 9))) { Capacity = random.Next(168, 432) },
        };
    }
}
