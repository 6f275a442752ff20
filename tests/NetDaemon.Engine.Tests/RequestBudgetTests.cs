using Grpc.Core;
using NetDaemon.Engine.Model;
using NetDaemon.V1;
using static NetDaemon.Testing.Make;
using static NetDaemon.Testing.MakeMulticast;

namespace NetDaemon.Engine.Tests;

public sealed class RequestBudgetTests
{
    [Fact]
    public void A_commit_past_the_limit_is_refused_before_its_later_trees_are_built()
    {
        var memory = new CountedMemory();
        var network = new CheckedNetwork(new Network(), new Limits { CommitBytes = 10_000, Memory = memory });
        network.Apply(Ring(100));
        var (before, asked) = (CheckedNetwork.Describe(network.Engine.State), memory.Questions);

        var rejection = network.Try(Enumerable.Range(0, 50).Select(tree => Spanning($"t{tree}"))).Response.Rejection;

        Assert.Equal((int)StatusCode.ResourceExhausted, rejection.Code);
        Assert.Contains("a commit holds at most 10000 bytes", rejection.Message);
        Assert.InRange(memory.Questions - asked, 2, 8);
        Assert.Equal(before, CheckedNetwork.Describe(network.Engine.State));
        network.Apply(Spanning("t"));
    }

    [Fact]
    public void A_failure_past_the_limit_is_made_in_full_and_asks_for_a_snapshot()
    {
        NetworkEngine[] engines = [new(new Network(), new Limits { CommitBytes = 10_000 }), new(new(), new Limits())];
        Event[][] requests = [Ring(100), .. Enumerable.Range(0, 20).Select(tree => new[] { Spanning($"t{tree}") })];
        Assert.All(requests, events => Assert.All(engines, engine => engine.Apply(Request("n", events))));

        foreach (var change in new[] { FailNode("0"), RestoreNode("0"), Leave("1") })
        {
            var (limited, free) = (engines[0].Apply(Request("n", change)), engines[1].Apply(Request("n", change)));

            Assert.Equal((true, true), (limited.NeedsSnapshot, limited.Response.ChangesOmitted));
            Assert.Equal(
                free.Response.Trees.Select(tree => tree.Summary), limited.Response.Trees.Select(tree => tree.Summary));
            Assert.Equal(CheckedNetwork.Describe(engines[1].State), CheckedNetwork.Describe(engines[0].State));
        }
    }

    [Fact]
    public void Without_memory_only_what_adds_something_is_refused()
    {
        var memory = new CountedMemory();
        var network = new CheckedNetwork(new Network(), new Limits { Memory = memory });
        network.Apply([.. Ring(9), Create(Bottleneck("t", "0", "1", "2")), Spanning("u")]);
        memory.IsFull = true;

        Event[] growing =
        [
            Join("x"), AddLink("0", "4"), Spanning("v"), AddReceivers("t", "3"),
            new() { UpdateNode = new() { Node = new() { Id = "1", Labels = { ["a"] = "b" } } } },
            new() { UpdateLink = new() { Link = new() { Id = "0~1", Tags = { "a" } } } },
        ];
        Event[] others =
        [
            new() { UpdateLink = new() { Link = new() { Id = "0~1", Cost = 3 } } },
            FailNode("1"), RestoreNode("1"), FailLink("0", "1"), RestoreLink("0", "1"), RemoveReceivers("t", "2"),
            new() { RemoveLink = Ends("4", "5") }, Leave("7"), DeleteTree("u"),
        ];

        Assert.All(growing, change => Assert.Equal("memory: is full", network.Try(change).Response.Rejection?.Message));
        Assert.All(others, change => network.Apply(change));
    }

    [Fact]
    public void A_new_tree_whose_search_is_too_large_is_refused_and_an_old_one_stays_exact()
    {
        var network = new CheckedNetwork(new Network(), new Limits { SearchBytes = 1024 });
        var members = Enumerable.Range(0, 150).Select(node => $"{node}").ToArray();
        network.Apply([.. Ring(150), FailLink("0", "1"), Create(Eccentricity("old", members, members))]);

        network.Apply(RestoreLink("0", "1"));
        var shorter = network.Apply(new Event { UpdateLink = new() { Link = new() { Id = "70~71", Delay = 9 } } });
        var rejection = network.Try(Create(Eccentricity("new", members, members))).Response.Rejection;

        Assert.Equal(149, shorter.Trees.Single().Summary.Objective);
        Assert.Equal((int)StatusCode.ResourceExhausted, rejection.Code);
        Assert.Contains("tree = \"new\": the search would outgrow its limit", rejection.Message);
    }

    private static Event[] Ring(int nodes) =>
    [
        .. Enumerable.Range(0, nodes).Select(node => Join($"{node}")),
        .. Enumerable.Range(0, nodes).Select(node => AddLink($"{node}", $"{(node + 1) % nodes}")),
    ];

    private static Event Spanning(string name) =>
        Create(new TreeSpec { Name = name, Bottleneck = new() { Source = "0", SpanAll = true } });

    private sealed class CountedMemory : IMemoryLimit
    {
        public bool IsFull { get; set; }

        public int Questions { get; private set; }

        public long Bytes => 1 << 30;

        public void RequireRoomFor(long bytes) =>
            Questions += IsFull ? throw RejectedException.Exhausted("memory", null, "is full") : 1;

        public void NoteRelease()
        {
        }
    }
}
