using Google.Protobuf.WellKnownTypes;
using NetDaemon.Engine.Model;
using NetDaemon.Engine.Tests.Multicast;
using NetDaemon.Testing;
using NetDaemon.V1;
using static NetDaemon.Testing.MakeMulticast;

namespace NetDaemon.Engine.Tests.LeastCost;

public sealed class LeastCostTreeTests
{
    // The way through x is cheap and slow, and the direct one is dear and quick.
    private const string SlowOrDear = "s-x:1:5 x-a:1:5 s-a:9:1 a-b:1:4";

    [Fact]
    public void A_new_tree_branches_at_a_node_that_no_receivers_own_cheapest_way_passes()
    {
        var network = Of("s-a:5 s-b:5 a-b:5 s-x:3 x-a:3 x-b:3", "a", "b");

        Assert.Equal(("s x a", "s x b", 9), (network.WayTo("a"), network.WayTo("b"), network.Objective()));
    }

    [Fact]
    public void A_receiver_joins_by_its_cheapest_way_and_leaves_with_its_relays()
    {
        var network = Of("s-a:5 s-b:5 a-x:1 x-b:1", "a");

        Assert.Equal("x<a b<x", network.Apply(AddReceivers("t", "b")).Changes());
        Assert.Equal("", network.Apply(RemoveReceivers("t", "a")).Changes());
        Assert.Equal(3, network.Apply(RemoveReceivers("t", "b")).Trees[0].Changes.Count);
        Assert.Equal(0, network.Objective());
    }

    [Fact]
    public void A_cut_fragment_is_hung_again_as_a_whole_and_turned_round_where_that_is_cheaper()
    {
        var network = Of("s-x:1 x-a:1 a-b:1 b-c:1 a-d:1 s-a:9 s-c:4 s-e:1", "a", "b", "c", "d", "e");

        Assert.Equal("c<s b<c a<b x!", network.Apply(Make.FailLink("s", "x")).Changes());
        Assert.Equal("", network.Apply(Make.RestoreLink("s", "x")).Changes());
    }

    [Fact]
    public void A_fragment_is_not_turned_round_against_a_directed_link()
    {
        var network = Of("s-x:1 x-a:1 a>b:1 s-a:9 s-b:4 c>s:1", "a", "b", "c");
        network.Apply(Make.FailNode("x"));

        Assert.Equal("s a b", network.WayTo("b"));
        Assert.Equal(UnattachedReason.NoPath, network.Tree("t").Placements["c"].Reason);
    }

    [Fact]
    public void A_working_receiver_moves_only_where_another_cannot_otherwise_be_in_time()
    {
        var network = Of(SlowOrDear, "a");
        network.Apply(Limit(12));
        Assert.Equal("s x a", network.WayTo("a"));

        Assert.Equal("a<s b<a x!", network.Apply(AddReceivers("t", "b")).Changes());

        network = Of($"{SlowOrDear} s-b:90:12", "a");
        network.Apply(Limit(12));
        Assert.Equal("b<s", network.Apply(AddReceivers("t", "b")).Changes());
    }

    [Fact]
    public void A_receiver_waits_while_no_path_is_quick_enough()
    {
        var network = Of(SlowOrDear, "a", "b");

        network.Apply(Limit(4));
        Assert.Equal(("s a", UnattachedReason.TooFar), (network.WayTo("a"), network.Tree("t").Placements["b"].Reason));
        Assert.Equal("b<a", network.Apply(Delay("a", "b", 3)).Changes());
        Assert.Equal("b?", network.Apply(Delay("s", "a", 2)).Changes());
    }

    [Fact]
    public void A_late_tree_is_found_by_the_audit()
    {
        var network = Of(SlowOrDear, "a");
        var commit = network.Apply(Limit(5));
        var replica = CheckedNetwork.Restore(Of(SlowOrDear, "a").Engine);
        commit.Trees[0].Changes.Clear();

        replica.Install(commit);

        Assert.EndsWith("node \"a\" is farther from the source than max_delay", replica.State.FirstFault());
    }

    [Fact]
    public void Weights_whose_sum_overflows_still_give_a_tree()
    {
        var state = Of("s-x:1e308 x-a:1e308 x-b:1e308 a-b:1").Engine.State;

        var summary = state.Transact([AddReceivers("t", "a", "b")], Limits.None).Trees[0].Summary;

        Assert.Equal((4u, double.PositiveInfinity), (summary.Attached, summary.Objective));
    }

    [Theory]
    [InlineData(-1, 0, "least_cost.max_delay = -1: must be a number, zero or more")]
    [InlineData(double.NaN, 0, "least_cost.max_delay = NaN: must be a number, zero or more")]
    [InlineData(1, 0.5, "tolerance = 0.5: is for ")]
    public void A_setting_that_makes_no_sense_is_refused(double maxDelay, double tolerance, string message)
    {
        var spec = MakeMulticast.LeastCost("u", "s");
        (spec.Tolerance, spec.LeastCost.MaxDelay) = (tolerance, maxDelay);

        Assert.Contains(message, Of("s-a:1").Try(Create(spec)).Response.Rejection.Message);
    }

    /// <summary>From links such as "a-b:5:2", with a cost and a delay. It has a tree "t" from s.</summary>
    internal static CheckedNetwork Of(string links, params string[] receivers)
    {
        var network = CheckedNetwork.Declared();
        network.Apply([.. Links(links), Create(MakeMulticast.LeastCost("t", "s", receivers))]);
        return network;
    }

    /// <summary>The links with their nodes.</summary>
    internal static Event[] Links(string links)
    {
        var added = Array.ConvertAll(links.Split(' '), text =>
        {
            var parts = text.Split('-', '>', ':');
            var link = Make.Link(parts[0], parts[1], double.Parse(parts[2], null));
            (link.Id, link.Directed) = ($"{link.A}-{link.B}", text.Contains('>'));
            (link.Delay, link.Capacity) = (double.Parse(parts[^1], null), 10);
            return link;
        });
        var nodes = added.SelectMany(link => new[] { link.A, link.B }).Distinct();
        return [.. nodes.Select(node => Make.Join(node)), .. added.Select(link => new Event { AddLink = link })];
    }

    private static Event Limit(double delay) => new()
    {
        UpdateTree = new UpdateTree
        {
            Spec = new TreeSpec { Name = "t", LeastCost = new() { MaxDelay = delay } },
            Mask = new FieldMask { Paths = { "least_cost.max_delay" } },
        },
    };

    private static Event Delay(string a, string b, double delay) =>
        new() { UpdateLink = new UpdateLink { Link = new Link { Id = $"{a}-{b}", Delay = delay } } };
}
