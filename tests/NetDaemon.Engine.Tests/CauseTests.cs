using Google.Protobuf;
using Grpc.Core;
using NetDaemon.Engine.Model;
using NetDaemon.Engine.Snapshots;
using NetDaemon.Engine.Transactions.Events;
using NetDaemon.Storage.V1;
using NetDaemon.Testing;
using NetDaemon.Testing.Promises;
using NetDaemon.V1;
using static NetDaemon.Testing.Make;

namespace NetDaemon.Engine.Tests;

public sealed class CauseTests
{
    private static readonly LinkSelector Duct = new() { Tag = "duct" };

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Random_histories_with_causes_keep_every_promise(bool mesh)
    {
        for (var seed = 0; seed < 4; seed++)
        {
            HistoryCheck.Run(new Network { Name = "n", Mesh = mesh }, new RandomCauseEvents(seed, 8), 100, $"{seed}");
        }
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_mirror_that_knows_no_causes_and_the_connectivity_report_stay_right(bool mesh)
    {
        var network = new Network { Name = "n", Mesh = mesh };
        var (engine, twin) = (new NetworkEngine(network, new Limits()), new NetworkEngine(network, new Limits()));
        var (truth, mirror, partial) = (new NetworkModel(network), new NetworkModel(network), 0);
        foreach (var request in new RandomCauseEvents(seed: 1, mostNodes: 5).History(network, 1500))
        {
            request.ReportConnectivity = true;
            var (answer, commit) = engine.Apply(request);
            request.Events.ToList().ForEach(truth.Apply);
            List<Event> causeless = [.. CauselessEvents.Of(commit!)];
            CausePromises.FollowWithoutCauses(mirror, causeless, truth);

            // The empty update makes the twin report even where no event is left.
            Event nothing = new() { UpdateNode = new() { Node = new() { Id = truth.Nodes.Keys.First() } } };
            var plain = twin.Apply(new() { Events = { causeless, nothing }, ReportConnectivity = true });
            Assert.Equal(plain.Response.Connectivity[^1], answer.Connectivity[^1]);
            Assert.Null(plain.Commit!.Causes);
            partial += commit!.Causes?.Restores.Count ?? 0;
        }

        Assert.InRange(partial, 100, int.MaxValue);
    }

    [Fact]
    public void A_restore_lifts_its_own_cause_and_tells_what_came_up_and_what_holds_the_rest()
    {
        var network = Triangle(mesh: false);
        network.Apply(new Event { FailLink = Duct, Cause = "dig" }, FailLink("r", "a"), FailNode("b").Because("drain"));

        var (answer, commit) = network.Try(new Event { RestoreLink = Duct, Cause = "dig" }, RestoreNode("b"));

        Assert.Equal([new Event { RestoreLink = new() { Id = "r~b" } }], CauselessEvents.Of(commit!));
        Assert.Equal([new Node { Id = "b", Down = true, Causes = { "drain" } }], answer.StillDown.Nodes);
        Assert.Equal([new Link { Id = "r~a", A = "r", B = "a", Down = true, Causes = { "" } }], answer.StillDown.Links);
        Assert.Null(network.Try(RestoreLink("r", "a"), RestoreNode("b").Because("drain")).Response.StillDown);
        Assert.False(network.Engine.State.Topology.HasNamedCauses);
    }

    [Fact]
    public void An_implicit_link_comes_up_alone_beside_a_declared_one_that_stays_down()
    {
        var network = Triangle(mesh: true);
        network.Apply(FailLink("r", "a").Because("dig"), new Event { FailLink = Duct, Cause = "other" });

        var commit = network.Apply(RestoreLink("r", "a").Because("dig"));

        Assert.Equal([RestoreLink("r", "a"), new() { FailLink = new() { Id = "r~a" } }], CauselessEvents.Of(commit));
    }

    [Fact]
    public void Many_causes_never_keep_a_real_failure_out_and_a_snapshot_holds_them_all()
    {
        var network = Triangle(mesh: false);
        string[] kept = ["", "drain", "agent:r", "agent:a"];
        var many = Enumerable.Range(0, Limits.Causes).Select(number => $"{number}".PadRight(512, 'x')).ToList();
        network.Apply(many.Concat(kept).Append(many[0]).Select(FailLink("r", "a").Because));

        var refusal = network.Try(FailLink("r", "a").Because("agent:b")).Response.Rejection;

        Assert.Equal((int)StatusCode.ResourceExhausted, refusal.Code);
        Assert.Equal(
            CheckedNetwork.Describe(network.Engine.State),
            CheckedNetwork.Describe(CheckedNetwork.Restore(network.Engine).State));
    }

    [Fact]
    public void Causes_are_sorted_by_code_point()
    {
        var network = Triangle(mesh: false);
        string[] sorted = ["", "Z", "a", "ab", "\uff5e", "🌲"];
        network.Apply(sorted.Reverse().Select(FailNode("a").Because));

        Assert.Equal(sorted, network.Try(RestoreNode("a").Because("none")).Response.StillDown.Nodes[0].Causes);
    }

    [Fact]
    public void Causes_that_the_last_release_stored_without_knowing_them_do_not_count()
    {
        var network = Triangle(mesh: false);
        var state = network.Engine.State;
        Event[] events =
        [
            FailLink("r", "a").Because("one"), RestoreLink("r", "a").Because("other"),
            new() { AddLink = new() { Id = "new", A = "r", B = "a", Causes = { "one" } } },
        ];

        network.Engine.Install(new Commit { Revision = state.Revision + 1, Events = { events } });

        Assert.DoesNotContain(CauseListings.LinksAt("a", state.Topology).Links, link => link.Down);
    }

    [Fact]
    public void The_links_of_a_hub_come_in_parts_and_an_answer_lists_only_some()
    {
        var engine = new NetworkEngine(new Network(), new Limits());
        var cause = new string('c', 512);
        engine.Apply(Request("n", Enumerable.Range(0, 2500)
            .Select(number => Join($"n{number}", new Link { A = "hub", B = $"n{number}", Tags = { "duct" } }))
            .Prepend(Join("hub")).Append(new Event { FailLink = Duct, Cause = cause })));

        var parts = StateUpdates.Of(engine.State, new WatchFilter(null, "hub", false) { WithCauses = true }).ToList();
        var down = engine.Apply(Request("n", new Event { RestoreLink = Duct })).Response.StillDown;

        Assert.All(parts, part => Assert.InRange(part.ToByteArray().Length, 1, UpdateParts.LargestBytes));
        Assert.Equal(2500, parts.Select(new Mirror().Receive).ToList()[^1]!.OwnLinks.Links.Count);
        Assert.Equal((100, true), (down.Links.Count, down.More));
    }

    private static CheckedNetwork Triangle(bool mesh)
    {
        var network = mesh ? CheckedNetwork.Mesh() : CheckedNetwork.Declared();
        network.Apply(
            Join("r", 0, 0), Join("a", 1, 0), Join("b", 0, 1), AddLink("a", "b"),
            new() { AddLink = new() { A = "r", B = "a", Tags = { "duct" } } },
            new() { AddLink = new() { A = "r", B = "b", Tags = { "duct" } } },
            Capacitated("t", 9, "r"));
        return network;
    }
}
