using NetDaemon.Testing;
using NetDaemon.V1;
using static NetDaemon.Testing.Make;

namespace NetDaemon.Engine.Tests.Healing;

/// <summary>Two rings through the root, r-a-b-c-r and r-x-y-z-r. The last link of each is dear, and idle.</summary>
public sealed class RevertTests
{
    private readonly HealingNetwork _network = new(new Network());

    public RevertTests() => _network.Apply(
    [
        .. "rabcxyz".Select(id => Join($"{id}")),
        .. "ra ab bc rx xy yz".Split(' ').Select(ends => AddLink(ends[..1], ends[1..])),
        AddLink("c", "r", 9), AddLink("z", "r", 9), HealingNetwork.Reverting(Capacitated("t", 4, "r")),
    ]);

    private TreeMirror Tree => _network.Mirror.Trees["t"];

    [Fact]
    public void A_tree_goes_back_when_the_link_has_been_up_for_ten_seconds_in_a_revision_with_no_events()
    {
        var before = _network.Shape();
        _network.Apply(FailLink("r", "a"));
        _network.Wait(100);
        _network.Apply(RestoreLink("r", "a"));

        Assert.Empty(_network.Wait(9.99));
        Assert.Equal(3u, Tree.Summary.Detoured);
        Assert.Empty(Assert.Single(_network.Wait(0.02)).Events);
        Assert.Equal(before, _network.Shape());
    }

    [Fact]
    public void It_never_follows_a_link_that_flaps()
    {
        for (var flap = 0; flap < 20; flap++)
        {
            _network.Apply(FailLink("r", "a"));
            Assert.Empty(_network.Wait(30));
            _network.Apply(RestoreLink("r", "a"));
            Assert.Empty(_network.Wait(9));
        }

        Assert.Equal("b", Tree.ParentOf("a"));
    }

    [Fact]
    public void A_failure_that_lasts_holds_up_no_other_cluster_nor_the_rest_of_its_own()
    {
        _network.Apply(AddLink("a", "c", 5), FailLink("r", "x"), FailLink("b", "c"), FailLink("c", "r"));
        _network.Apply(FailLink("r", "a"), RestoreLink("c", "r"));
        _network.Apply(RestoreLink("r", "x"), RestoreLink("b", "c"));

        _network.Wait(11);

        Assert.Equal(["z", "y", "x", "r"], Tree.WayUp("z"));
        Assert.Equal(["b", "a", "c", "r"], Tree.WayUp("b"));
        _network.Apply(RestoreLink("r", "a"));
        _network.Wait(11);
        Assert.Equal(["c", "b", "a", "r"], Tree.WayUp("c"));
    }

    [Fact]
    public void After_a_restart_the_wait_begins_again_and_the_homes_are_still_known()
    {
        _network.Apply(FailLink("r", "a"));
        _network.Apply(RestoreLink("r", "a"));
        _network.Wait(8);
        _network.Restart();

        Assert.Empty(_network.Wait(9));
        _network.Wait(2);
        Assert.Equal("r", Tree.ParentOf("a"));
    }

    [Fact]
    public void A_node_that_joined_meanwhile_comes_along_and_one_that_left_is_not_missed()
    {
        _network.Apply(FailLink("r", "a"), FailLink("r", "x"));
        _network.Apply(Join("new", Link("new", "b")), Leave("x"));
        _network.Apply(RestoreLink("r", "a"));

        _network.Wait(11);

        Assert.Equal(["new", "b", "a", "r"], Tree.WayUp("new"));
        Assert.Equal(["y", "z", "r"], Tree.WayUp("y"));
        Assert.Equal((7u, 0u), (Tree.Summary.Attached, Tree.Summary.Detoured));
    }

    [Theory]
    [InlineData(0u, "r")]
    [InlineData(60u, "b")]
    public void Only_a_tree_that_also_improves_keeps_a_detour_that_has_become_cheaper(uint moves, string parent)
    {
        _network.Apply(DeleteTree("t"), HealingNetwork.Reverting(Capacitated("t", 4, "r"), moves));
        _network.Apply(FailLink("r", "a"));
        var dearer = new Event { UpdateLink = new() { Link = new() { Id = "r~a", Cost = 20 } } };
        _network.Apply(RestoreLink("r", "a"), dearer);

        _network.Wait(11);

        Assert.Equal((parent, 0u), (Tree.ParentOf("a"), Tree.Summary.Detoured));
    }

    [Fact]
    public void A_tree_with_a_tolerance_moves_to_the_optimum_only_where_the_moves_suffice()
    {
        var spec = MakeMulticast.Bottleneck("m", "r", "c");
        (spec.Bottleneck.Weight, spec.Tolerance) = ("cost", 20);
        _network.Apply(FailLink("a", "b"), HealingNetwork.Reverting(MakeMulticast.Create(spec), 60));
        _network.Apply(RestoreLink("a", "b"));

        Assert.Null(_network.Tighten("m", mostMoves: 0));
        Assert.Equal(1, _network.Tighten("m", mostMoves: 1)!.Trees.Single().Summary.Objective);
        Assert.Null(_network.Tighten("m", mostMoves: 9));
    }
}
