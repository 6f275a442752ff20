using NetDaemon.Storage.V1;
using NetDaemon.Testing;
using NetDaemon.V1;
using static NetDaemon.Engine.Tests.Multicast.BandwidthTests;
using static NetDaemon.Testing.Make;
using static NetDaemon.Testing.MakeMulticast;

namespace NetDaemon.Engine.Tests.Healing;

/// <summary>A revision without events pre-empts no tree, not even by the room that it frees for another.</summary>
public sealed class QuietRevisionTests
{
    private readonly HealingNetwork _network = new(new Network { Name = "n" });

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_tree_is_not_improved_while_a_waiting_one_would_pre_empt_with_its_room(bool isLeastCost)
    {
        var mover = isLeastCost ? MakeMulticast.LeastCost("mover", "s", "r") : ShortestPath("mover", "s", "r");
        _network.Apply([.. TwoWays, FailLink("s", "a"), Reserving(mover, 5, Improving)]);
        AddWaiterAndVictim();
        _network.Apply(RestoreLink("s", "a"));
        Assert.Null(Improve());
        Assert.Equal("b", _network.Mirror.Trees["mover"].ParentOf("r"));

        _network.Apply(DeleteTree("victim"));
        Assert.NotNull(Improve());
        Assert.Equal("a", _network.Mirror.Trees["mover"].ParentOf("r"));
        Assert.True(_network.Mirror.Trees["waiter"].IsAttached("w"));

        Commit? Improve() => isLeastCost ? _network.Improve("mover", 9) : _network.Tighten("mover", 9);
    }

    [Fact]
    public void A_home_is_given_up_where_going_there_would_let_a_waiting_tree_pre_empt()
    {
        _network.Apply([.. TwoWays, Reserving(ShortestPath("mover", "s", "r"), 5, Reverting)]);
        _network.Apply(FailLink("s", "a"));
        AddWaiterAndVictim();
        _network.Apply(RestoreLink("s", "a"));
        var before = _network.Shape();
        _network.Wait(60);

        Assert.False(_network.Mirror.Trees["waiter"].IsAttached("w"));
        Assert.Equal(before, _network.Shape());
        Assert.Equal(0u, _network.Mirror.Trees["mover"].Summary.Detoured);
    }

    [Fact]
    public void Trees_without_upkeep_lose_nothing_between_requests_on_a_crowded_grid()
    {
        var refusals = 0L;
        for (var seed = 0; seed < TestEffort.SeedCount(6); seed++)
        {
            var (network, random) = (new HealingNetwork(new Network { Name = "n" }), new Random(seed));
            var links = Enumerable.Range(0, 16)
                .SelectMany(node => new[] { (A: node, B: node + 1), (A: node, B: node + 4) })
                .Where(link => link.B < 16 && (link.B % 4 > 0 || link.B - link.A > 1)).ToArray();
            network.Apply([
                .. Enumerable.Range(0, 16).Select(node => Join($"{node}")),
                .. links.Select(link => Limited($"{link.A}", $"{link.B}", random.Next(1, 9), 10)),
                .. Enumerable.Range(0, 16).Select(tree => AnyTree($"t{tree}", tree, random)),
                Twin("twin", of: "t1")]);
            for (var step = 0; step < 20; step++)
            {
                var (a, b) = links[random.Next(links.Length)];
                network.Apply(step % 2 == 0 ? [FailLink($"{a}", $"{b}")] : network.RestoreAll());
                var held = HeldByPlainTrees(network);
                network.Wait(30);
                network.Tighten($"t{(4 * random.Next(4)) + 3}", 9);
                network.Improve($"t{(4 * random.Next(4)) + 1}", 9);

                Assert.True(held.IsSubsetOf(HeldByPlainTrees(network)), $"seed {seed}, step {step}");
            }

            refusals += network.Engine.State.Trees.All.Sum(tree => tree.Room!.Refusals);
        }

        Assert.InRange(refusals, 1, long.MaxValue);
    }

    private static Upkeep Improving => new() { MovesPerMinute = 60 };

    private static Upkeep Healing => new(Improving) { Revert = true };

    private static Upkeep Reverting => new() { Revert = true };

    private static Event Reserving(TreeSpec spec, uint priority, Upkeep? upkeep = null)
    {
        spec.LeastCost?.Weight = "delay";
        return Create(new TreeSpec(spec) { Bandwidth = 10, Priority = priority, Upkeep = upkeep });
    }

    /// <summary>The even ones have no upkeep, and the lowest priorities.</summary>
    private static Event AnyTree(string name, int number, Random random)
    {
        var nodes = Enumerable.Range(0, 16).OrderBy(_ => random.Next()).Select(node => $"{node}").ToArray();
        var spec = number % 4 == 1
            ? MakeMulticast.LeastCost(name, nodes[0], nodes[1..3])
            : ShortestPath(name, nodes[0], nodes[1..3]);
        return number % 2 == 0
            ? Reserving(spec, (uint)random.Next(2))
            : Reserving(spec, (uint)random.Next(1, 3), number % 3 == 0 ? Reverting : Healing);
    }

    private static HashSet<(string, string, string)> HeldByPlainTrees(HealingNetwork network) =>
    [
        .. network.Mirror.Trees.Values.Where(tree => tree.Spec is { Upkeep: null, Twin: null })
            .SelectMany(tree => tree.Attached.Select(held => (tree.Spec.Name, held.Node, held.Link))),
    ];

    /// <summary>The waiter's only way is by the mover's link to b, and on by the victim's.</summary>
    private void AddWaiterAndVictim()
    {
        _network.Apply(Join("w"), Limited("b", "w", 1, 10), Reserving(ShortestPath("victim", "b", "w"), 0));
        _network.Apply(Reserving(ShortestPath("back", "r", "b"), 5), Reserving(ShortestPath("waiter", "s", "w"), 5));
        Assert.False(_network.Mirror.Trees["waiter"].IsAttached("w"));
    }
}
