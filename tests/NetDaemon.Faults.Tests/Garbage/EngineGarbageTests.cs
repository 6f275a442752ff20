using Google.Protobuf;
using NetDaemon.Engine;
using NetDaemon.Engine.Model;
using NetDaemon.Engine.Queries;
using NetDaemon.Engine.Routes;
using NetDaemon.Storage.V1;
using NetDaemon.Testing;
using NetDaemon.V1;

namespace NetDaemon.Faults.Tests.Garbage;

/// <summary>Without a socket far more garbage gets through, and extreme values pile up in one network.</summary>
public sealed class EngineGarbageTests
{
    private static readonly RouteLimits Small = new() { SearchBytes = 1 << 18, Comparisons = 100_000 };

    public static TheoryData<int> Seeds => [.. TestEffort.Seeds(8)];

    [Theory(Timeout = 120_000)]
    [MemberData(nameof(Seeds))]
    public Task Garbage_is_answered_or_rejected_and_its_commits_install_to_the_same_trees(int seed) => Task.Run(() =>
    {
        var (network, history) = GarbageNetworks.Make(GarbageValues.Networks[seed % 4], seed);
        var (engine, replica) = (new NetworkEngine(network, new Limits()), new NetworkEngine(network, new Limits()));
        var (garbage, mirror) = (new GarbageMessages(new Random(seed)), new Mirror());
        history.ForEach(request => Follow(engine.Apply(request).Commit));
        for (var round = 0; round < 100; round++)
        {
            var (state, none) = (engine.State, CancellationToken.None);
            for (var events = 0; events < 12; events++)
            {
                Try<Event>(change => Follow(engine.Apply(
                    new ApplyRequest { Events = { change }, ReportConnectivity = events == 0 }).Commit));
            }

            var map = new RouteMap(state);
            Try<BestPathRequest>(request => BestPathQuery.Answer(request, map, Small, none));
            Try<ParetoPathsRequest>(request => ParetoQuery.Answer(request, map, Small, none));
            Try<NonlinearPathRequest>(request => NonlinearQuery.Answer(request, map, Small, none));
            Try<OrderedRouteRequest>(request => OrderedRouteQuery.Answer(request, map, Small, none));
            Try<CapacityRequest>(request => new CapacityCall(request, state).Complete());
            Try<ClearanceRequest>(request => new ClearanceCall(request, state).Finish(none));
            Try<ReplayRequest>(request => ReplayQuery.Answer(request, state.Fork(_ => true), none));
            Try<LinkUseRequest>(request => LinkUseQuery.Answer(request, state.Fork(_ => true), none));
            Try<WeakPointsRequest>(request => WeakPointsQuery.Answer(request, state.Fork(_ => true), none));
            Try<SharedPathsRequest>(request => SharedPathsQuery.Answer(request, state.Fork(_ => true), none));
            Try<TreeSpec>(spec => state.Fork(_ => false).Compute(spec, Limits.None, none));
            Try<OptimizeRequest>(request => Follow(Optimize(state, request)));
        }

        Assert.Equal(Contents.Of(engine), Contents.Of(replica));
        Assert.InRange(engine.State.Revision, 100UL, ulong.MaxValue);

        void Follow(Commit? commit)
        {
            if (commit is not null)
            {
                replica.Install(Commit.Parser.ParseFrom(commit.ToByteArray()));
                mirror.Install(commit.Trees);
                Assert.DoesNotContain(
                    commit.Trees, tree => tree.Summary is { Cost: double.NaN } or { Objective: double.NaN });
            }
        }

        void Try<T>(Action<T> use)
            where T : IMessage, new()
        {
            var request = (T)garbage.Next(new T().Descriptor);
            if (Xunit.Record.Exception(() => use(request)) is { } fault and not RejectedException)
            {
                Assert.Fail($"{fault}\nfor {request}");
            }
        }
    });

    private static Commit? Optimize(NetworkState state, OptimizeRequest request)
    {
        var search = new Optimization(
            state.Fork(_ => true), request.Tree, request.HasMaxMoves ? request.MaxMoves : null, true, default);
        var looks = 0;
        search.Rebuild(default);
        search.Search(seed: 0, elapsed: () => Math.Min(1, looks++ / 4.0));
        return search.MergeInto(state);
    }
}
