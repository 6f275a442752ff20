using NetDaemon.Storage.V1;
using NetDaemon.Testing;
using NetDaemon.Testing.Queries;
using NetDaemon.V1;

namespace NetDaemon.Engine.Tests.Queries;

/// <summary>Weak points, and replays on a tree.</summary>
public class TreeQuestionTests
{
    private static readonly string[] Roots = ["n0", "n1"];

    [Theory]
    [MemberData(nameof(ChurnTests.Networks), MemberType = typeof(ChurnTests))]
    public void Weak_points_and_replays_of_a_tree_match_brute_force(string shape, int seed)
    {
        // One network in three is a mesh, and one tree in three has a filter.
        var (churn, asker, roots) = (new Churn(seed), new Asker(mesh: seed == 2), Roots[..(1 + (seed % 2))]);
        var tree = Make.Capacitated("tree", 9, roots);
        tree.CreateTree.Filter = seed == 3 ? new LinkFilter { MinCapacity = 1, ExcludeTags = { "duct0" } } : null;
        var placements = new Dictionary<string, Placement>();
        Follow(asker.Apply([.. churn.Start(Enum.Parse<Shape>(shape), 16), tree]));
        for (var round = 0; round < 40; round++)
        {
            Follow(asker.Apply(churn.Next()));
            var (own, allowed) =
                (GraphOf(placements.Values, churn.Model), PlainGraph.Of(churn.Model, tree.CreateTree.Filter));
            AssertWeakPoints(asker, ownLinks: true, own.WeakPoints(roots, _ => true));
            AssertWeakPoints(asker, ownLinks: false, (seed == 2 ? own : allowed).WeakPoints(roots, _ => true));

            var replay = churn.Replay(steps: 6);
            replay.Tree = "tree";
            replay.Steps.Add(own.Links.Take(3).Select(link =>
                new ReplayStep { FailLink = Make.Ends(link.B, link.A), Ask = link.B }));
            Assert.Equal(own.Replay(replay), asker.Ask(replay).Answers);
        }

        void Follow(ApplyResponse response)
        {
            foreach (var placement in response.Trees.SelectMany(delta => delta.Changes))
            {
                placements[placement.Node] = placement;
            }
        }
    }

    [Theory]
    [MemberData(nameof(ChurnTests.Networks), MemberType = typeof(ChurnTests))]
    public void A_multicast_tree_is_cut_between_its_sources_and_its_receivers(string shape, int seed)
    {
        var (churn, asker) = (new Churn(seed), new Asker());
        asker.Apply(churn.Start(Enum.Parse<Shape>(shape), 16));
        string[] receivers = ["n1", "n5", "n9", "n15"];
        var spec = seed switch
        {
            1 => new TreeSpec { Name = "tree", Farthest = new() { Source = "n0", Receivers = { receivers } } },
            2 => new TreeSpec
            {
                Name = "tree",
                Eccentricity = new() { Sources = { Roots }, Receivers = { receivers } },
            },
            _ => new TreeSpec { Name = "tree", Bottleneck = new() { Source = "n0", SpanAll = true } },
        };

        // Over the network's links, only the tree's definition matters.
        asker.Engine.Install(
            new SnapshotPart { Trees = { new TreeDelta { Tree = "tree", Spec = spec, Summary = new() } } });
        var expected = churn.Usable.WeakPoints(seed == 2 ? Roots : ["n0"],
            node => seed == 3 || receivers.Contains(node.Id));
        AssertWeakPoints(asker, ownLinks: false, expected);
    }

    [Fact]
    public void A_directed_link_counts_only_as_one_of_a_trees_own()
    {
        var (asker, oneWay) = (new Asker(), new Link { A = "s", B = "r", Directed = true });
        var spec = new TreeSpec { Name = "tree", Bottleneck = new() { Source = "s", Receivers = { "r" } } };
        asker.Apply(Make.Join("s"), Make.Join("r", oneWay), Make.Join("bystander"), new Event { CreateTree = spec });
        ReplayStep[] steps = [new(), new() { FailLink = new() { Id = "s~r" } }];

        Assert.Equal([3u, 3u], ComponentsOf(new() { Steps = { steps } }));
        Assert.Equal([1u, 2u], ComponentsOf(new() { Steps = { steps }, Tree = "tree" }));
        Assert.Equal(0u, asker.Ask(new WeakPointsRequest { Tree = "tree" }).Total);
        Assert.Equal(2u, asker.Ask(new WeakPointsRequest { Tree = "tree", OwnLinks = true }).Total);

        IEnumerable<uint> ComponentsOf(ReplayRequest replay) =>
            asker.Ask(replay).Answers.Select(after => after.Components);
    }

    [Fact]
    public void The_worst_come_first_and_ties_go_to_what_came_first()
    {
        // Two links to the hub that share a duct, and two spurs behind it.
        var asker = new Asker();
        asker.Apply(
            Make.Join("root"), Make.Join("hub", InDuct("east"), InDuct("west")), Make.Join("a", 0, 0, demand: 0.1),
            Make.Join("b", 0, 0, demand: 0.2), Make.AddLink("hub", "a"), Make.AddLink("a", "b"),
            Make.Capacitated("tree", 10, "root"));
        WeakPoint[] expected =
        [
            new() { Node = new() { Id = "root" }, Demand = 1.3, Nodes = 3 },
            new() { Link = new() { Tag = "duct" }, Demand = 1.3, Nodes = 3 },
            new() { Node = new() { Id = "hub" }, Demand = 0.3, Nodes = 2 },
            new() { Link = new() { Id = "hub~a" }, Demand = 0.3, Nodes = 2 },
        ];
        var response = asker.Ask(new WeakPointsRequest { Tree = "tree", Limit = 4 });
        Assert.Equal(expected, response.Points);
        Assert.Equal((6u, 1.3), (response.Total, response.ConnectedDemand));

        static Link InDuct(string id) => new() { Id = id, A = "root", B = "hub", Tags = { "duct" } };
    }

    /// <summary>A tree's attached nodes and its links; an implicit link has no id.</summary>
    private static PlainGraph GraphOf(IEnumerable<Placement> placements, NetworkModel model)
    {
        var attached = placements.Where(placement => placement.State == PlacementState.Attached).ToArray();
        return new PlainGraph(
            [.. attached.Select(placement => model.Nodes[placement.Node])],
            [
                .. attached.Where(placement => placement.Parent.Length > 0).Select(placement =>
                    model.Links.GetValueOrDefault(placement.Link)
                        ?? new Link { A = placement.Parent, B = placement.Node }),
            ]);
    }

    private static void AssertWeakPoints(Asker asker, bool ownLinks, IEnumerable<WeakPoint> expected)
    {
        var response = asker.Ask(new WeakPointsRequest { Tree = "tree", OwnLinks = ownLinks, Limit = uint.MaxValue });
        Assert.Equal(expected.Select(point => point.ToString()).Order(),
            response.Points.Select(point => point.ToString()).Order());
        Assert.Equal(response.Points.OrderByDescending(point => (point.Demand, point.Nodes)), response.Points);
        Assert.Equal(response.Points.Count, (int)response.Total);
    }
}
