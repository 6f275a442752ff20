using NetDaemon.Engine.Queries;
using NetDaemon.Testing;
using NetDaemon.Testing.Queries;
using NetDaemon.V1;
using static NetDaemon.Engine.Tests.Queries.Asker;

namespace NetDaemon.Engine.Tests.Queries;

/// <summary>How the forests keep up with the writer, and what is kept between calls.</summary>
public class LiveForestTests
{
    private static readonly CancellationToken Cancelled = new(canceled: true);

    private readonly Asker _asker = new();
    private readonly Churn _churn = new(seed: 7);

    public LiveForestTests() => _asker.Apply(_churn.Start(Shape.Grid, 25));

    [Fact]
    public void Calls_that_take_their_turns_out_of_order_are_each_right_for_the_revision_that_they_name()
    {
        var request = new CapacityRequest { Pairs = { Pair("n0", "n1"), Pair("n1", "n1") }, WithPaths = true };
        var graphs = new Dictionary<ulong, PlainGraph>();
        var random = new Random(1);
        for (var round = 0; round < 100; round++)
        {
            var calls = Enumerable.Range(0, 4).Select(_ =>
            {
                graphs[_asker.Apply(_churn.Next(), _churn.Next()).Revision] = _churn.Usable;
                return (Call: _asker.Open(request), _asker.State.Revision);
            }).ToArray();
            random.Shuffle(calls);
            var latest = 0UL;
            foreach (var (call, revision) in calls)
            {
                // A revision whose caller has not come yet may not be on disk.
                var response = call.Complete();
                Assert.Equal(latest = Math.Max(latest, revision), response.Revision);
                Assert.Empty(PairOracle.Faults(graphs[response.Revision], request, response));
            }
        }
    }

    [Fact]
    public void A_long_call_leaves_the_turn_early_and_keeps_its_revision_while_others_go_on()
    {
        var (request, graph, revision) = (_churn.Capacity(5000), _churn.Usable, _asker.State.Revision);
        var call = _asker.Open(request);
        Assert.False(call.Begin(CancellationToken.None));
        for (var round = 0; round < 100; round++)
        {
            _asker.Apply(_churn.Next());
            AssertRightNow();
        }

        var response = call.Finish(CancellationToken.None);
        Assert.Equal(revision, response.Revision);
        Assert.Empty(PairOracle.Faults(graph, request, response));
    }

    [Fact]
    public void Queries_pay_for_a_fresh_forest_and_events_do_not()
    {
        AssertRightNow();
        var forest = _asker.State.Queries.Capacity(_asker.State.Revision);
        _asker.Apply(Make.Join("x", Make.Link("x", "n0")));
        var request = new CapacityRequest { Pairs = { Pair("x", "n1") } };
        Assert.True(_asker.Open(request).TryBeginQuickly());
        Assert.False(forest.IsFresh);

        var answers = Enumerable.Range(0, 100).Select(_ => _asker.Ask(request)).ToArray();
        Assert.True(forest.IsFresh);
        Assert.Single(answers.Distinct());
    }

    [Fact]
    public void A_forest_that_nobody_asks_is_dropped_and_starts_again()
    {
        AssertRightNow();
        var first = _asker.State.Queries.Capacity(_asker.State.Revision);
        _asker.Report(_churn.Next());
        for (var node = 0; node < 1100; node++)
        {
            _asker.Apply(Make.Join($"x{node}"));
        }

        Assert.NotSame(first, _asker.State.Queries.Capacity(_asker.State.Revision));
        AssertRightNow();
        Assert.Equal([(uint)_churn.Usable.Components().Count + 1099], _asker.Report(Make.Leave("x0")));
    }

    [Fact]
    public void Cancelled_calls_stop_and_leave_everything_right_for_the_next()
    {
        for (var round = 0; round < 20; round++)
        {
            _asker.Apply(_churn.Next());
            Assert.Throws<OperationCanceledException>(() => _asker.Open(_churn.Capacity(1)).Begin(Cancelled));
        }

        AssertRightNow();
        var request = _churn.Clearance(5);
        var call = new ClearanceCall(request, _asker.State);
        Assert.Throws<OperationCanceledException>(() => call.Finish(Cancelled));
        Assert.Empty(PairOracle.Faults(_churn.Usable, request, _asker.Ask(request)));
        Assert.Throws<OperationCanceledException>(() =>
            ReplayQuery.Answer(_churn.Replay(3), _asker.State, Cancelled));
    }

    [Fact]
    public void Changes_do_not_pile_up_for_callers_that_never_take_their_turn()
    {
        _asker.Apply(Make.Join(
            "hub",
            [.. Enumerable.Range(0, 500).Select(number => new Link { Id = $"s{number}", A = "hub", B = "n0" })]));
        var first = _asker.State.Queries.Capacity(_asker.State.Revision);
        for (var round = 0; round < 600; round++)
        {
            _asker.Apply(round % 2 == 0 ? Make.FailNode("hub") : Make.RestoreNode("hub"));
            _asker.Open(new CapacityRequest());
        }

        Assert.NotSame(first, _asker.State.Queries.Capacity(_asker.State.Revision));
        AssertRightNow();
    }

    [Fact]
    public void Recent_avoid_sets_are_kept_until_the_topology_changes()
    {
        var forests = _asker.State.Queries.Clearance();
        var kept = forests.For("", ["n1", "n2"]);
        Assert.Same(kept, forests.For("delay", ["n2", "n1", "n2"]));
        Assert.NotSame(kept, forests.For("hops", ["n1", "n2"]));

        _asker.Apply();
        Assert.Same(forests, _asker.State.Queries.Clearance());
        Assert.All(Enumerable.Range(3, 20), node => Assert.NotSame(kept, forests.For("", [$"n{node}"])));
        Assert.NotSame(kept, forests.For("", ["n1", "n2"]));

        _asker.Apply(Make.Join("x"));
        Assert.NotSame(forests, _asker.State.Queries.Clearance());
    }

    [Theory]
    [InlineData(40)]
    [InlineData(900)]
    [InlineData(3000)]
    public void The_hub_of_a_wheel_fails_and_comes_back(int rim)
    {
        var wheel = new Asker();
        wheel.Apply(Enumerable.Range(0, rim)
            .Select(node => Make.Join($"r{node}", Make.Link("hub", $"r{node}"))).Prepend(Make.Join("hub")));
        wheel.Apply(Enumerable.Range(1, rim - 1).Select(node =>
            new Event { AddLink = new() { A = $"r{node - 1}", B = $"r{node}", Capacity = node } }));
        var request = new CapacityRequest { Pairs = { Pair("r9", "r20") } };
        Assert.Equal(double.PositiveInfinity, wheel.Ask(request).Answers[0].Value);
        Assert.Equal([1u, 2u], wheel.Report(Make.FailNode("hub"), Make.FailLink("r0", "r1")));
        Assert.Equal(10, wheel.Ask(request).Answers[0].Value);
        Assert.Equal([1u], wheel.Report(Make.RestoreNode("hub")));
        Assert.Equal(double.PositiveInfinity, wheel.Ask(request).Answers[0].Value);
    }

    [Fact]
    public void A_report_follows_links_with_default_ids_and_slots_that_are_used_twice()
    {
        Event[] events =
        [
            Make.Join("a"),
            Make.Join("b"),
            Make.Join("c", Make.Link("c", "a"), Make.Link("c", "a"), Make.Link("a", "b")),
            new() { FailLink = new() { Id = "c~a" } }, new() { RemoveLink = new() { Id = "c~a~2" } },
            Make.AddLink("c", "a"),
            Make.Leave("a"), Make.Join("a", Make.Link("a", "b")), Make.Leave("a"), Make.Leave("b"), Make.Leave("c"),
        ];
        uint[] expected = [1, 2, 1, 1, 2, 1, 2, 2, 2, 1, 0];
        Assert.Equal(expected, new Asker().Report(events));
        Assert.Equal([.. expected, .. expected], new Asker().Report([.. events, .. events]));
    }

    private void AssertRightNow()
    {
        var request = _churn.Capacity(10);
        Assert.Empty(PairOracle.Faults(_churn.Usable, request, _asker.Ask(request)));
    }
}
