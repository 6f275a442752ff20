using Grpc.Core;
using NetDaemon.Engine.Model;
using NetDaemon.Engine.Snapshots;
using NetDaemon.Testing;
using NetDaemon.V1;
using static NetDaemon.Testing.Make;

namespace NetDaemon.Engine.Tests;

public sealed class SizeTests
{
    [Fact]
    public void Each_limit_is_refused_by_name()
    {
        var network = new CheckedNetwork(new Network(), new Limits { Events = 4, Nodes = 2, Links = 1, Trees = 1 });
        network.Apply(Join("a"), Join("b"), AddLink("a", "b"), Capacitated("t", 1, "a"));
        (Event[] Events, string Cause)[] excesses =
        [
            ([.. Enumerable.Repeat(FailNode("a"), 5)], "at most 4 events"),
            ([Join("c")], "at most 2 nodes"),
            ([AddLink("a", "b")], "at most 1 links"),
            ([Capacitated("u", 1, "a")], "at most 1 trees"),
            ([Leave(new string('x', 513 * 1024))], "512 KiB"),
        ];

        Assert.All(excesses, excess =>
        {
            var rejection = network.Try(excess.Events).Response.Rejection;
            Assert.Equal((int)StatusCode.ResourceExhausted, rejection.Code);
            Assert.Contains(excess.Cause, rejection.Message);
        });
    }

    [Fact]
    public void Lists_too_long_for_one_message_go_on_in_later_parts()
    {
        var engine = new NetworkEngine(new Network(), new Limits());
        var roots = Enumerable.Range(0, 20_000).Select(number => $"{number}".PadLeft(250, 'r')).ToArray();
        var outcome = engine.Apply(Request("n", [.. roots.Select(root => Join(root)), Capacitated("t", 1, roots)]));
        var (mirror, model) = (new Mirror(), new NetworkModel(new Network()));

        var parts = UpdateParts.Pack(new Update { Revision = 1 }, outcome.Commit!.Events, outcome.Commit.Trees)
            .ToList();
        parts.ConvertAll(mirror.Receive)[^1]!.Events.ToList().ForEach(model.Apply);

        Assert.All(parts, part => Assert.InRange(part.CalculateSize(), 1, (1 << 20) - 100));
        Assert.Equal(roots, mirror.Trees["t"].Spec.Capacitated.Roots);
        Assert.Equal(roots, model.Specs["t"].Capacitated.Roots);
        var restored = CheckedNetwork.Restore(engine).State.Trees.Find("t")!;
        Assert.Equal(roots, restored.Definition.ToSpec(engine.State.Topology).Capacitated.Roots);
        Assert.True(outcome.Response.ChangesOmitted && outcome.Response.CalculateSize() < 4_000_000);
    }

    [Fact]
    public void A_ring_of_100000_is_turned_round_without_recursion()
    {
        const int Nodes = 100_000;
        var engine = new NetworkEngine(new Network(), new Limits());
        var chain = Enumerable.Range(0, Nodes)
            .Select(node => Join($"{node}", node > 0 ? [Link($"{node}", $"{node - 1}")] : []));
        engine.Apply(Request("n", chain));
        engine.Apply(Request("n", AddLink("0", $"{Nodes - 1}", 7), Capacitated("t", double.PositiveInfinity, "0")));

        var delta = engine.Apply(Request("n", FailLink("0", "1"))).Commit!.Trees[0];

        Assert.Equal(Nodes - 2 + 7, delta.Summary.Cost);
        Assert.Equal(
            Enumerable.Range(1, Nodes - 1).Reverse().Select(node => $"{node}"),
            delta.Changes.Select(change => change.Node));
    }

    [Fact]
    public void Reasons_stay_right_while_a_waiting_region_grows_join_by_join()
    {
        var network = CheckedNetwork.Declared();
        network.Apply(Join("r"), Join("x0", Link("x0", "r")), Join("y0"), Capacitated("t", 1, "r"));
        for (var node = 1; node < 15; node++)
        {
            network.Apply(Join($"x{node}", Link($"x{node}", $"x{node - 1}")));
            network.Apply(Join($"y{node}", Link($"y{node}", $"y{node - 1}")));
        }

        network.Apply(AddLink("x9", "y3"), Join("z", Link("z", "y14")));

        Assert.Equal(UnattachedReason.NoPath, network.Tree("t").Placements["y14"].Reason);
        Assert.Equal(UnattachedReason.NoCapacity, network.Tree("t").Placements["z"].Reason);
    }
}
