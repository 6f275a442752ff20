using NetDaemon.Engine.Model;
using NetDaemon.Engine.Trees;
using NetDaemon.Testing;
using NetDaemon.V1;

namespace NetDaemon.Engine.Tests;

public sealed class ReactorTests
{
    private readonly NetworkState _state = new NetworkEngine(new Network(), Limits.None).State;
    private readonly List<string> _reacted = [];

    public ReactorTests()
    {
        _state.Transact(
            [
                Make.Join("r"), Make.Join("a", Make.Link("r", "a")), Make.Join("b", Make.Link("a", "b")),
                Group("video"), Make.Capacitated("feeders", 5, "r"), Group("audio"),
            ],
            Limits.None);
        foreach (var tree in _state.Trees)
        {
            tree.Keeper = new Spy(tree.Keeper!, () => _reacted.Add(tree.Name));
        }
    }

    [Fact]
    public void A_change_of_members_runs_only_its_trees_in_the_order_of_their_names() =>
        Assert.Equal(
            ["audio", "video"], Reactions(Subscribe("video", "a"), Subscribe("audio", "b"), Subscribe("video", "b")));

    [Fact]
    public void A_change_of_demand_runs_no_multicast_tree() =>
        Assert.Equal(
            ["feeders"], Reactions(new Event { UpdateNode = new() { Node = new() { Id = "b", Demand = 2 } } }));

    [Fact]
    public void A_failure_runs_every_tree() =>
        Assert.Equal(["audio", "feeders", "video"], Reactions(Make.FailLink("a", "b")));

    [Fact]
    public void A_tree_that_is_changed_and_then_deleted_does_not_run() =>
        Assert.Empty(Reactions(Subscribe("video", "b"), Make.DeleteTree("video")));

    private static Event Group(string name) =>
        new() { CreateTree = new() { Name = name, Bottleneck = new() { Source = "r" } } };

    private static Event Subscribe(string tree, string node) =>
        new() { UpdateMembers = new() { Tree = tree, AddReceivers = { node } } };

    private List<string> Reactions(params Event[] events)
    {
        _state.Transact(events, Limits.None);
        return _reacted;
    }

    private sealed class Spy(ITreeKeeper keeper, Action reacting) : ITreeKeeper
    {
        public bool IsAffectedBy(RequestChanges changes) => keeper.IsAffectedBy(changes);

        public (double Objective, double Cost) React(
            RequestChanges changes, SharedWork shared, CancellationToken cancellation)
        {
            reacting();
            return keeper.React(changes, shared, cancellation);
        }
    }
}
