using NetDaemon.Engine.Model;
using NetDaemon.V1;
using static NetDaemon.Testing.Make;

namespace NetDaemon.Engine.Tests;

public sealed class PreviewTests
{
    private static readonly Limits Limits = new();

    [Theory]
    [InlineData(true, 0)]
    [InlineData(true, 4)]
    [InlineData(false, 0)]
    public void Rehearsed_failures_give_what_a_fork_does_and_leave_no_trace(bool mesh, uint moveBudget)
    {
        var (random, rehearsed) = (new Random(7), 0);
        var (asked, spared) = (Build(mesh, moveBudget), Build(mesh, moveBudget));
        for (var step = 0; step < 150; step++)
        {
            Event[] events = [Next(), Next()];
            var expected = spared.Fork(_ => true).Transact(events, Limits).Trees;

            var preview = new Preview(asked, events, Limits);

            rehearsed += preview.RehearsedTrees;
            Assert.Equal(expected, preview.Finish(Limits, default).Trees);
            events = [Next()];
            Assert.Equal(spared.Transact(events, Limits), asked.Transact(events, Limits));
        }

        Assert.InRange(rehearsed, 100, 150);

        Event Next() => (random.Next(4), random.Next(1, 80)) switch
        {
            (0, var node) => FailNode($"n{node}"),
            (1, var node) => FailLink($"n{node}", $"n{node / 2}"),
            (2, var node) => RestoreLink($"n{node}", $"n{node / 2}"),
            (_, var node) => RestoreNode($"n{node}"),
        };
    }

    [Fact]
    public void The_failure_of_a_root_and_a_refused_event_are_left_to_the_fork()
    {
        var state = Build(mesh: true, 0);

        var ofRoot = new Preview(state, [FailNode("n0")], Limits);
        var refused = new Preview(state, [FailNode("n5"), FailNode("nobody")], Limits);

        Assert.Equal((0, 0), (ofRoot.RehearsedTrees, refused.RehearsedTrees));
        Assert.Equal(80u, ofRoot.Finish(Limits, default).Trees.Single(tree => tree.Tree == "t").Summary.Unattached);
        Assert.Equal(1, Assert.Throws<RejectedException>(() => refused.Finish(Limits, default)).EventIndex);
        Assert.True(state.Topology.Nodes[state.Topology.Nodes.Find("n5")].IsUp);
    }

    private static NetworkState Build(bool mesh, uint moveBudget)
    {
        var (state, random) = (new NetworkEngine(new Network { Name = "n", Mesh = mesh }, Limits).State, new Random(1));
        var tree = Capacitated("t", mesh ? 9 : 30, "n0");
        (tree.CreateTree.Capacitated.MoveBudget, tree.CreateTree.Upkeep) = (moveBudget, new() { Revert = true });
        var wide = new TreeSpec { Name = "a", Bottleneck = new() { Source = "n0", Receivers = { "n70", "n41" } } };
        var nodes = Enumerable.Range(0, 80).ToList();
        state.Transact(
        [
            .. nodes.Select(node => Join($"n{node}", random.Next(50), random.Next(50), random.Next(3))),
            .. nodes.Skip(1).SelectMany(node => (int[])[node / 2, random.Next(node)],
                (node, other) => AddLink($"n{node}", $"n{other}", random.Next(1, 9))),
            tree,
            new Event { CreateTree = wide },
        ], Limits);
        return state;
    }
}
