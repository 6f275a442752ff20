using Grpc.Core;
using NetDaemon.Engine.Model;
using NetDaemon.Engine.Reading;
using NetDaemon.Engine.Updating;
using NetDaemon.V1;
using static NetDaemon.Testing.Make;

namespace NetDaemon.Engine.Tests;

public sealed class NetworkUpdateTests
{
    private static readonly Network Plane = new() { Name = "net" };

    private readonly NetworkState _state = new NetworkEngine(Plane, Limits.None).State;

    private List<Link> Links => Read<Link>(Listings.Of(new ListLinksRequest(), _state));

    [Fact]
    public void After_any_update_the_network_is_what_a_load_gives_and_the_same_in_another_order_changes_nothing()
    {
        var random = new Random(1);
        Apply(Join("n0"), Capacitated("t", 3, "n0"));
        for (var round = 0; round < 300; round++)
        {
            var request = RandomRequest(random);
            var loaded = new NetworkEngine(Plane, Limits.None).State;
            loaded.Transact(
                [.. request.Nodes.Select(node => Join(node)), .. request.Links.Select(l => new Event { AddLink = l })],
                Limits.None);

            var revision = Update(request).Revision;

            Assert.Equal(Contents(loaded), Contents(_state));
            Assert.Null(_state.FirstFault());
            Assert.All(request.Links.Where(link => link.Id != ""), link => Assert.Contains(link.Id, Ids()));
            var turned = request.Links.Select(l => l.Directed ? l : new Link(l) { A = l.B, B = l.A }).ToArray();
            random.Shuffle(turned);
            var again = Update(new() { Nodes = { request.Nodes.Reverse() }, Links = { turned } });
            Assert.Equal((false, revision, revision), (again.Changed, again.Revision, _state.Revision));
        }

        IEnumerable<string> Ids() => Links.Select(link => link.Id);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Parallel_links_keep_their_ids_and_causes_whatever_their_order(bool reversed)
    {
        Link[] links = [Parallel(1, 10), Parallel(2, 20), Parallel(3, 30), Parallel(4, 40)];
        Apply(Join("a"), Join("b", links), new Event { FailLink = new() { Id = "a~b~3" }, Cause = "duct" });
        Link[] wanted = [Parallel(9, 10), Parallel(3, 31), Parallel(4, 40)];

        var answer = Update(Request("a b", reversed ? wanted.Reverse() : wanted));

        Assert.Equal(new DifferenceCounts { Removed = 1, Changed = 2 }, answer.Links);
        Assert.Equal(
            [("a~b", 9, 10, ""), ("a~b~3", 3, 31, "duct"), ("a~b~4", 4.0, 40.0, "")],
            Links.Select(link => (link.Id, link.Cost, link.Capacity, string.Concat(link.Causes))));

        static Link Parallel(double cost, double capacity) => new(Link("a", "b", cost)) { Capacity = capacity };
    }

    [Fact]
    public void A_link_that_gets_other_ends_stays_down()
    {
        Apply(Join("a"), Join("b"), Join("c", new Link { Id = "l", A = "a", B = "b", Causes = { "drain" } }));

        Update(Request("a b c", [new Link { Id = "l", A = "a", B = "c" }]));

        Assert.Equal(("c", "drain"), (Links.Single().B, Links.Single().Causes.Single()));
    }

    [Fact]
    public void Losing_most_needs_force_and_losing_the_only_root_is_refused_even_so()
    {
        Link[] ring = [Link("r", "a"), Link("a", "b"), Link("b", "c"), Link("c", "r")];
        Update(Request("r a b c", ring));
        Apply(Capacitated("t", 9, "r"));

        AssertRefused("would remove 3 of 4 nodes", Request("r", []));
        AssertRefused("would remove 3 of 4 links", Request("r a b c", ring[..1]));
        AssertRefused(
            "the update lacks \"r\", and it is the only root of tree \"t\"",
            new(Request("a b c", ring[1..3])) { Force = true });
        Assert.Equal(3U, Update(new(Request("r", [])) { Force = true }).Nodes.Removed);

        void AssertRefused(string cause, UpdateNetworkRequest request)
        {
            var refusal = Assert.Throws<RejectedException>(() => Update(request));
            Assert.Contains(cause, refusal.Message);
            Assert.Equal((StatusCode.FailedPrecondition, 2UL, 4), (refusal.Code, _state.Revision, Links.Count));
        }
    }

    [Fact]
    public void With_a_cause_what_is_missing_fails_and_comes_back_and_other_causes_and_demands_stay()
    {
        Link[] links = [Link("r", "a"), Link("a", "b"), Link("r", "b")];
        Update(Request("r a b", links));
        Apply(
            FailLink("a", "b").Because("drain"),
            new Event { UpdateNode = new() { Node = new() { Id = "a", Demand = 7 } } });
        var before = Contents(_state);
        var partial = new UpdateNetworkRequest(Request("r a", links[..1])) { MissingCause = "igp" };

        var lost = Update(partial);

        Assert.Equal((1U, 2U), (lost.Nodes.Failed, lost.Links.Failed));
        Assert.Equal(["", "drain igp", "igp"], Links.Select(link => string.Join(' ', link.Causes)));
        Assert.False(Update(partial).Changed);
        Update(new(Request("r a b", links)) { MissingCause = "igp" });
        Assert.Equal(before, Contents(_state));
    }

    [Fact]
    public void A_write_between_the_comparison_and_the_update_is_compared_too()
    {
        Apply(Join("a"), Join("b"));
        var request = Request("a b c", [Link("a", "c")]);
        var (free, guarded) = (Plan(request), Plan(new(request) { IfRevision = 1 }));
        Apply(Join("c", Link("c", "a")), Join("stray"));

        Assert.Equal(StatusCode.Aborted, Assert.Throws<RejectedException>(() => guarded.ApplyTo(_state, default)).Code);
        Assert.Equal([Leave("stray")], free.ApplyTo(_state, default).Commit!.Events);
    }

    [Theory]
    [InlineData("")]
    [InlineData("igp")]
    public void Comparing_only_what_has_changed_meanwhile_gives_what_comparing_all_would(string missingCause)
    {
        var random = new Random(2);
        for (var round = 0; round < 300; round++)
        {
            // Each request differs from the first in one of four islands, or in none.
            var islands = Enumerable.Range(0, 4).Select(Island).ToArray();
            Update(Varied(""));
            Update(Varied(missingCause));
            var request = Varied(missingCause);
            using var late = Plan(request);
            Update(Varied(random.Next(2) == 0 ? missingCause : ""));
            var node = islands[random.Next(4)].Nodes[1].Id;
            Apply(_state.Topology.Nodes.Find(node) < 0 ? Join(node) : FailNode(node).Because("igp"));
            using var fresh = Plan(request);
            var expected = fresh.Response.Clone();

            late.ApplyTo(_state, default);

            Assert.Equal(new(expected) { Revision = _state.Revision }, late.Response);

            UpdateNetworkRequest Varied(string cause)
            {
                var (varied, other) = (new UpdateNetworkRequest { MissingCause = cause }, random.Next(5));
                foreach (var (number, island) in islands.Index())
                {
                    varied.MergeFrom(number == other ? Island(number) : island);
                }

                return varied;
            }
        }

        UpdateNetworkRequest Island(int number)
        {
            var island = RandomRequest(random);
            island.Nodes.ToList().ForEach(node => node.Id += $"-{number}");
            foreach (var link in island.Links)
            {
                (link.A, link.B) = ($"{link.A}-{number}", $"{link.B}-{number}");
                (link.Id, link.Down) = (link.Id == "" ? "" : $"{link.Id}-{number}", random.Next(9) == 0);
            }

            return island;
        }
    }

    [Fact]
    public void Changes_are_noted_until_that_is_no_longer_wanted()
    {
        Apply(Join("a"), Join("b", Link("a", "b")), Join("c"), Join("d"), FailNode("c"));
        using (var changed = new ChangedNodes(_state))
        {
            Apply(Leave("b"), FailNode("c").Because("dig"));

            Assert.Equal(["a", "b", "c"], changed.Until(_state)!.Order());
            Assert.Null(changed.Until(_state.Fork(_ => true)));
        }

        Apply(Leave("d"));
        Assert.Null(_state.Settling);
    }

    private static UpdateNetworkRequest Request(string nodes, IEnumerable<Link> links) =>
        new() { Nodes = { nodes.Split(' ').Select(id => new Node { Id = id }) }, Links = { links } };

    private static UpdateNetworkRequest RandomRequest(Random random)
    {
        var request = new UpdateNetworkRequest { Force = true };
        foreach (var number in Enumerable.Range(0, 5).Where(number => number < 2 || random.Next(4) > 0))
        {
            var node = new Node { Id = $"n{number}", Demand = random.Next(3) / 10.0 };
            node.Position = random.Next(3) > 0 ? new Position { X = number, Y = random.Next(2) } : null;
            node.Labels.Add(Some("x", "y").ToDictionary(name => name, _ => $"{random.Next(2)}"));
            request.Nodes.Add(node);
        }

        for (var number = random.Next(14); number > 0; number--)
        {
            var ends = request.Nodes.OrderBy(_ => random.Next()).ToArray();
            var link = new Link { A = ends[0].Id, B = ends[1].Id, Tags = { Some("red", "blue") } };
            (link.Id, link.Directed) = (random.Next(4) == 0 ? $"l{number}" : "", random.Next(5) == 0);
            link.Weights.Add(Some("risk").ToDictionary(name => name, _ => (double)random.Next(2)));
            request.Links.Add(random.Next(2) == 0 ? link : new Link(link) { Cost = random.Next(3), Capacity = 5 });
        }

        return request;

        IEnumerable<string> Some(params string[] names) => names.Where(_ => random.Next(3) == 0);
    }

    private static List<T> Read<T>(Listing listing) =>
        [.. Enumerable.Range(0, listing.Count).Select(listing.ItemAt).Cast<T>()];

    /// <summary>Without the links' ids, and whichever way round an undirected one was given.</summary>
    private static List<string> Contents(NetworkState state)
    {
        var nodes = Read<Node>(Listings.Of(new ListNodesRequest(), state)).Select(node =>
            $"{node.Id} {node.Demand} {node.Position} {node.Down} {string.Concat(node.Labels.OrderBy(l => l.Key))}");
        var links = Read<Link>(Listings.Of(new ListLinksRequest(), state)).Select(link =>
            link.Directed || string.CompareOrdinal(link.A, link.B) < 0
                ? $"{new Link(link) { Id = "" }}"
                : $"{new Link(link) { Id = "", A = link.B, B = link.A }}");
        return [.. nodes.Concat(links).Order(StringComparer.Ordinal)];
    }

    private void Apply(params Event[] events) => _state.Transact(events, Limits.None);

    private NetworkUpdate Plan(UpdateNetworkRequest request)
    {
        var limits = Limits.None with { Events = 1 };
        var wanted = new WantedTopology(Plane, limits);
        wanted.Add(request, default);
        var update = new NetworkUpdate(request, wanted, limits);
        update.CompareWith(update.Begin(_state), default);
        return update;
    }

    private UpdateNetworkResponse Update(UpdateNetworkRequest request)
    {
        using var update = Plan(request);
        update.ApplyTo(_state, default);
        return update.Response;
    }
}
