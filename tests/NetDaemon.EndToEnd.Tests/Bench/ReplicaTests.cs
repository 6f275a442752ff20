using Google.Protobuf;
using NetDaemon.Engine;
using NetDaemon.Engine.Model;
using NetDaemon.LoadTest;
using NetDaemon.LoadTest.Checking;
using NetDaemon.LoadTest.Workloads;
using NetDaemon.Testing;
using NetDaemon.V1;
using static NetDaemon.Testing.Make;
using Kind = NetDaemon.V1.TreeSpec.KindOneofCase;

namespace NetDaemon.EndToEnd.Tests.Bench;

/// <summary>The load test's checker accepts all that the engine does, and names each promise that is broken.</summary>
public sealed class ReplicaTests
{
    private static readonly int Seeds = TestEffort.SeedCount(6);

    [Theory]
    [InlineData(Kind.Capacitated)]
    [InlineData(Kind.Bottleneck)]
    [InlineData(Kind.Eccentricity)]
    [InlineData(Kind.Farthest)]
    public void It_accepts_random_histories_of_every_kind_of_event(Kind kind)
    {
        for (var seed = 0; seed < Seeds; seed++)
        {
            var network = new Network { Name = "n", Mesh = seed % 2 == 1, Geometry = (Geometry)(seed % 3) };
            var events = kind == Kind.Capacitated ? new RandomEvents(seed) : new RandomMulticastEvents(seed, 16, kind);

            var replica = Follow(network, events.History(network, 100).Select(request => request.Events));

            Assert.Equal(100, replica.Revisions);
        }
    }

    [Fact]
    public void It_accepts_random_histories_under_constraints()
    {
        for (var seed = 0; seed < Seeds; seed++)
        {
            var network = new Network { Name = "n", Mesh = seed % 2 == 1, Geometry = (Geometry)(seed % 3) };
            var history = new RandomConstrainedEvents(seed, 14).History(network, 100);

            Assert.Equal(100, Follow(network, history.Select(request => request.Events)).Revisions);
        }
    }

    // The tree is r-a-d and r-b-c, where a-d crosses b-c. The node e is too far away to be served.
    [Theory]
    [InlineData("""{"maxChildren": 0}""", "is over max_children")]
    [InlineData("""{"maxHops": 1}""", "is over max_hops")]
    [InlineData("""{"maxLinkCost": 2.5}""", "is over max_link_cost")]
    [InlineData("""{"eachRoot": {"maxGates": 1}}""", "is over max_gates")]
    [InlineData("""{"byRoot": {"r": {"maxLoad": 3}}}""", "is over max_load")]
    [InlineData("""{"noCrossings": true}""", "crosses")]
    [InlineData("""{"pinned": [{"a": "a", "b": "b"}]}""", "lacks the pin between a and b")]
    [InlineData("""{"maxHops": 2}""", "e waits, and r has room for it")]
    public void A_tree_that_breaks_a_constraint_or_hides_behind_one_is_caught(string json, string cause)
    {
        Event[] setup =
            [Join("r", 0, 0), Join("a", 1, 1), Join("b", 1, -1), Join("c", 3, 1), Join("d", 3, -1), Join("e", 50, 0)];
        var create = Capacitated("t", 9, "r");
        create.CreateTree.Capacitated.Constraints = new() { MaxLinkCost = 5 };
        create.CreateTree.Capacitated.Initial.Add(
            "ar br cb da".Split(' ').Select(pair => new Placement { Node = pair[..1], Parent = pair[1..] }));

        var error = Assert.Throws<RunFailedException>(() => Follow(
            new() { Mesh = true },
            [setup, [create]],
            delta => delta.Spec.Capacitated.Constraints = Constraints.Parser.ParseJson(json)));

        Assert.Contains(cause, error.Message);
    }

    [Theory]
    [InlineData("mesh churn", 1)]
    [InlineData("rejoins", 1)]
    [InlineData("rejoins", 25)]
    [InlineData("flaps", 1)]
    [InlineData("regional", 1)]
    [InlineData("regional", 7)]
    [InlineData("groups", 1)]
    [InlineData("reservations", 1)]
    [InlineData("reservations", 9)]
    public void Every_workload_is_valid_and_follows_from_its_seed(string workload, int batch)
    {
        Scenario Create(int seed) => workload switch
        {
            "mesh churn" => MeshChurn.Create(90, seed),
            "rejoins" => Failures.Rejoins(Terrain.Grid(90, seed), seed, new()),
            "flaps" => Failures.Flaps(Terrain.Grid(90, seed), seed, new()),
            "regional" => Failures.Regional(Terrain.Grid(90, seed), seed, new()),
            "reservations" => Groups.Reserving(Terrain.Grid(60, seed), seed, count: 12),
            _ => Groups.Create(Terrain.Grid(90, seed), seed, count: 3),
        };
        var scenario = Create(seed: 1);
        var load = scenario.Events.Take(400).ToList();

        var replica = Follow(scenario.Network, load.Chunk(batch).Prepend([.. scenario.Setup]));

        Assert.Equal(scenario.Setup.Count() + 400, replica.Events);
        Assert.Equal(load, scenario.Events.Take(400));
        Assert.Equal(load, Create(seed: 1).Events.Take(400));
        Assert.NotEqual(load, Create(seed: 2).Events.Take(400));
    }

    // A mesh on a line: r at 0, a at 10, b at 11 and c at -10. The clusters are r-a-b, which is full, and r-c.
    [Theory]
    [InlineData("join d", "d:b", "Within capacity")]
    [InlineData("join d", "d:waits", "Nobody waits needlessly")]
    [InlineData("join d", "d:nobody", "Safe to install")]
    [InlineData("join d", "d:root", "Valid")]
    [InlineData("join d", "", "Complete")]
    [InlineData("join d", "d:c", "Summary")]
    [InlineData("join d", "d:r b:d", "Calm")]
    [InlineData("leave a", "a:removed", "Valid")]
    [InlineData("leave a", "a:removed b:r", "Safe to install")]
    [InlineData("leave b", "", "Valid")]
    [InlineData("fail r-a", "", "Valid")]
    [InlineData("fail r-a", "a:b", "Safe to install")]
    public void A_wrong_capacitated_tree_is_caught(string change, string placements, string promise)
    {
        Event[] setup =
            [Join("r", 0, 0), Join("a", 10, 0), Join("b", 11, 0), Join("c", -10, 0), Capacitated("t", 2, "r")];
        var request = change == "join d" ? Join("d", 12, 0)
            : change == "fail r-a" ? FailLink("r", "a")
            : Leave(change[^1..]);
        var parents = new Dictionary<string, string> { ["a"] = "r", ["b"] = "a" };

        AssertBroken(promise, new Network { Mesh = true }, setup, request, delta =>
        {
            delta.Changes.Clear();
            delta.Changes.Add(placements.Split(' ', StringSplitOptions.RemoveEmptyEntries).Select(text => new Placement
            {
                Node = text[..1],
                Parent = text[2..] is "waits" or "removed" or "root" ? "" : text[2..],
                PreviousParent = parents.GetValueOrDefault(text[..1], ""),
                State = text[2..] == "waits" ? PlacementState.Unattached
                    : text[2..] == "removed" ? PlacementState.Removed
                    : PlacementState.Attached,
            }));
            if (placements == "d:waits")
            {
                delta.Summary = new TreeSummary { Attached = 4, Unattached = 1, Cost = 21 };
            }
        });
    }

    [Fact]
    public void A_bottleneck_tree_that_passes_a_better_link_by_is_caught()
    {
        var bottleneck = new BottleneckTree { Source = "s", Receivers = { "a" }, Weight = "cost" };
        var tree = new TreeSpec { Name = "t", Bottleneck = bottleneck };
        Event[] setup = [Join("s"), Join("a"), AddLink("s", "a", cost: 5), new() { CreateTree = tree }];

        AssertBroken("Optimal", new Network(), setup, AddLink("s", "a", cost: 1), delta =>
        {
            delta.Changes.Clear();
            delta.Summary = new TreeSummary { Attached = 2, Cost = 5, Objective = 5 };
        });
    }

    [Theory]
    [InlineData(0, "Within capacity")]
    [InlineData(2, "Nobody waits needlessly")]
    public void A_link_that_is_overbooked_or_kept_from_a_higher_priority_is_caught(uint priority, string promise)
    {
        Event[] setup = [Join("s"), Join("a"), MakeMulticast.Weighted("s", "a", 10), Reserving("z", 1)];

        // The new tree gets the link where it should wait, or waits where it should take it.
        var error = Assert.Throws<RunFailedException>(() => Follow(new(), [setup, [Reserving("t", priority)]], delta =>
        {
            delta.Changes[^1] = priority == 0
                ? new() { Node = "a", Parent = "s", Link = "s~a", State = PlacementState.Attached }
                : new() { Node = "a", State = PlacementState.Unattached };
            delta.Summary = priority == 0 ? new() { Attached = 2, Cost = 1 } : new() { Attached = 1, Unattached = 1 };
        }));

        Assert.Contains($"revision 2: \"{promise}\" is broken", error.Message);

        static Event Reserving(string name, uint priority) => MakeMulticast.Create(
            new(MakeMulticast.ShortestPath(name, "s", "a")) { Bandwidth = 6, Priority = priority });
    }

    [Fact]
    public void A_shortest_path_tree_that_passes_a_shorter_link_by_is_caught()
    {
        var tree = MakeMulticast.Create(MakeMulticast.ShortestPath("t", "s", "a"));
        Event[] setup = [Join("s"), Join("a"), AddLink("s", "a", cost: 5), tree];

        AssertBroken("Optimal", new Network(), setup, AddLink("s", "a", cost: 1), delta =>
        {
            delta.Changes.Clear();
            delta.Summary = new TreeSummary { Attached = 2, Cost = 5, Objective = 5 };
        });
    }

    [Fact]
    public void A_tree_is_held_to_its_updated_settings()
    {
        var mesh = new Network { Mesh = true };
        Event[] setup = [Join("r", 0, 0), Join("a", 10, 0), Join("b", 11, 0), Capacitated("t", 2, "r")];

        Assert.Equal(1, Follow(mesh, [setup, [Capacity(3)], [Join("c", 12, 0)], [Capacity(2)]]).Moves);
        AssertBroken("Within capacity", mesh, setup, Capacity(1), delta => delta.Changes.Clear());

        static Event Capacity(double capacity) => new()
        {
            UpdateTree = new()
            {
                Spec = new() { Name = "t", Capacitated = new() { Capacity = capacity } },
                Mask = new() { Paths = { "capacitated.capacity" } },
            },
        };
    }

    private static void AssertBroken(
        string promise, Network network, Event[] setup, Event request, Action<TreeDelta> tamper)
    {
        var error = Assert.Throws<RunFailedException>(() => Follow(network, [setup, [request]], tamper));
        Assert.Contains($"revision 2: \"{promise}\" is broken", error.Message);
    }

    /// <summary>Feeds a replica what an engine makes of some requests, and audits it after each.</summary>
    private static Replica Follow(
        Network network, IEnumerable<IEnumerable<Event>> requests, Action<TreeDelta>? tamperWithSecond = null)
    {
        var (engine, replica) = (new NetworkEngine(network, new Limits()), new Replica(network));
        foreach (var request in requests)
        {
            var outcome = engine.Apply(Request(network.Name, request));
            Assert.Null(outcome.Response.Rejection);
            var update = Update.Parser.ParseFrom(outcome.Commit!.ToByteArray());
            if (update.Revision == 2)
            {
                tamperWithSecond?.Invoke(update.Trees[0]);
            }

            replica.Take(update, isLast: true);
            replica.Audit();
        }

        return replica;
    }
}
