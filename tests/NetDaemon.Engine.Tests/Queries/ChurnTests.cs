using Grpc.Core;
using NetDaemon.Storage.V1;
using NetDaemon.Testing;
using NetDaemon.Testing.Queries;
using NetDaemon.V1;

namespace NetDaemon.Engine.Tests.Queries;

/// <summary>Every answer against brute force, while seeded events run.</summary>
public class ChurnTests
{
    public static TheoryData<string, int> Networks { get; } =
        [.. Enum.GetNames<Shape>().SelectMany(shape => new[] { (shape, 1), (shape, 2), (shape, 3) })];

    [Theory]
    [MemberData(nameof(Networks))]
    public void Capacity_and_clearance_match_brute_force(string shape, int seed)
    {
        var (churn, asker, random) = Start(shape, seed, nodes: 15 * seed);
        for (var round = 0; round < 250; round++)
        {
            asker.Apply(Enumerable.Range(0, random.Next(4)).Select(_ => churn.Next()));
            RejectSomething(asker, churn);

            // Now and then a call is large enough to pay for a frozen forest, or to leave the turn unfinished.
            var graph = churn.Usable;
            var (capacity, clearance) =
                (churn.Capacity(round % 25 == 0 ? 400 : 6), churn.Clearance(round % 50 == 0 ? 400 : 6));
            var (widest, farthest) = (asker.Ask(capacity), asker.Ask(clearance));
            Assert.Empty(PairOracle.Faults(graph, capacity, widest));
            Assert.Empty(PairOracle.Faults(graph, clearance, farthest));
            Assert.Equal(farthest, asker.Ask(clearance));
            Assert.Equal((asker.State.Revision, asker.State.Revision), (widest.Revision, farthest.Revision));
        }
    }

    [Theory]
    [MemberData(nameof(Networks))]
    public void Replay_matches_brute_force(string shape, int seed)
    {
        var (churn, asker, _) = Start(shape, seed, nodes: 6 * seed);
        for (var round = 0; round < 100; round++)
        {
            asker.Apply(churn.Next());
            var request = churn.Replay(steps: round % 12);
            Assert.Equal(churn.Usable.Replay(request), asker.Ask(request).Answers);
        }
    }

    [Theory]
    [MemberData(nameof(Networks))]
    public void Reported_connectivity_matches_brute_force(string shape, int seed)
    {
        var (churn, asker, random) = Start(shape, seed, nodes: 12 * seed);
        for (var round = 0; round < 120; round++)
        {
            // Short requests take the live forest, bursts of failures the reverse replay, and the rest the halving.
            var (events, expected) = (new List<Event>(), new List<uint>());
            for (var count = round % 20 is 5 or 7 or 9 ? 30 : random.Next(6); count > 0; count--)
            {
                events.Add(round % 20 == 5 ? churn.NextFailure() : churn.Next());
                expected.Add((uint)churn.Usable.Components().Count);
            }

            Assert.Equal(expected, asker.Report(events));
            RejectSomething(asker, churn);
            asker.Apply(churn.Next());
        }
    }

    [Theory]
    [InlineData(2, false)]
    [InlineData(4, false)]
    [InlineData(6, true)]
    public void Capacity_and_reports_follow_every_kind_of_event_beside_trees(int seed, bool mesh)
    {
        var (asker, events) = (new Asker(mesh), new RandomEvents(seed));
        var model = new NetworkModel(asker.State.Topology.Network);
        for (var round = 0; round < 300; round++)
        {
            var request = events.NextRequest(model);
            Assert.Equal(request.ConvertAll(ComponentsAfter), asker.Report(request));

            var pairs = model.Nodes.Keys.Zip(model.Nodes.Keys.Reverse(), Asker.Pair);
            var query = new CapacityRequest { Pairs = { pairs }, WithPaths = true };
            Assert.Empty(PairOracle.Faults(PlainGraph.Of(model), query, asker.Ask(query)));
        }

        uint ComponentsAfter(Event change)
        {
            model.Apply(change);
            return (uint)PlainGraph.Of(model).Components().Count;
        }
    }

    [Theory]
    [MemberData(nameof(Networks))]
    public void Paths_are_the_same_after_a_restart(string shape, int seed)
    {
        var (churn, asker, _) = Start(shape, seed, nodes: 30);
        for (var round = 0; round < 200; round++)
        {
            asker.Apply(churn.Next());
            asker.Ask(churn.Capacity(1));
        }

        var restarted = new Asker();
        foreach (var part in asker.Engine.EncodedSnapshot().Select(SnapshotPart.Parser.ParseFrom))
        {
            restarted.Engine.Install(part);
        }

        var (capacity, clearance) = (churn.Capacity(20), churn.Clearance(20));
        capacity.WithPaths = clearance.WithPaths = true;
        Assert.Equal(asker.Ask(capacity).Answers, restarted.Ask(capacity).Answers);
        Assert.Equal(asker.Ask(clearance).Answers, restarted.Ask(clearance).Answers);
    }

    private static (Churn Churn, Asker Asker, Random Random) Start(string shape, int seed, int nodes)
    {
        var (churn, asker) = (new Churn(seed), new Asker());
        asker.Apply(churn.Start(Enum.Parse<Shape>(shape), nodes));
        return (churn, asker, new Random(seed));
    }

    /// <summary>A request that changes much before it meets a bad event.</summary>
    private static void RejectSomething(Asker asker, Churn churn)
    {
        var request = Make.Request(
            "net", Make.Join("x", Make.Link("x", "n0"), Make.Link("x", "n1")),
            Make.Leave(churn.Model.Nodes.Keys.Last()), Make.Leave("nobody"));
        request.ReportConnectivity = true;
        var response = asker.Engine.Apply(request).Response;
        Assert.Equal((int)StatusCode.NotFound, response.Rejection.Code);
        Assert.Empty(response.Connectivity);
    }
}
