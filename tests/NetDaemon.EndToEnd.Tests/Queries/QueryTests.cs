using System.Collections.Concurrent;
using Grpc.Core;
using Grpc.Net.Client;
using NetDaemon.Testing;
using NetDaemon.Testing.Queries;
using NetDaemon.V1;

namespace NetDaemon.EndToEnd.Tests.Queries;

public sealed class QueryTests(SharedDaemon daemon)
{
    private DaemonClient Client => daemon.Client;

    private QueryService.QueryServiceClient Queries => Client.Queries;

    [Theory]
    [InlineData("Random")]
    [InlineData("Ring")]
    [InlineData("Grid")]
    public async Task While_events_run_each_answer_is_right_for_its_revision_and_sees_what_was_acknowledged(
        string shape)
    {
        var network = await daemon.NewNetworkAsync();
        var churn = new Churn(seed: 5, network);
        var graphs = new ConcurrentDictionary<ulong, PlainGraph>();
        await Client.ApplyAsync(
            network, [.. churn.Start(Enum.Parse<Shape>(shape), 16), Make.Capacitated("t", 9, "n0")]);
        graphs[1] = churn.Usable;

        // Questions that stay valid, because they name only the nodes that never leave.
        NodePair[] pairs = [new() { A = "n0", B = "n1" }, new() { A = "n1", B = "n1" }];
        var clearance = new ClearanceRequest
        {
            Network = network,
            Avoid = { "n0" },
            Pairs = { pairs },
            WithPaths = true,
        };
        var replay = new ReplayRequest { Network = network, Steps = { Step(fail: "n0", ask: "n1") } };
        var weakPoints = new WeakPointsRequest { Network = network, Tree = "t" };

        var acknowledged = 1UL;
        var writing = WriteAsync();
        await Task.WhenAll(
            writing,
            ReadCapacityAsync(new() { Network = network, Pairs = { pairs }, WithPaths = true }),
            ReadCapacityAsync(new() { Network = network, Pairs = { Enumerable.Repeat(pairs[0], 500) } }),
            ReadAsync(() => Queries.ClearanceAsync(clearance), answer => answer.Revision, (graph, answer) =>
                Assert.Empty(PairOracle.Faults(graph, clearance, answer))),
            ReadAsync(() => Queries.ReplayAsync(replay), answer => answer.Revision, (graph, answer) =>
                Assert.Equal(graph.Replay(replay), answer.Answers)),
            ReadAsync(() => Queries.WeakPointsAsync(weakPoints), answer => answer.Revision, (graph, answer) =>
                Assert.Equal(graph.WeakPoints(["n0"], _ => true).ToHashSet(), [.. answer.Points])));

        Task ReadCapacityAsync(CapacityRequest request) =>
            ReadAsync(() => Queries.CapacityAsync(request), answer => answer.Revision, (graph, answer) =>
                Assert.Empty(PairOracle.Faults(graph, request, answer)));

        async Task WriteAsync()
        {
            for (var revision = 2UL; revision < 120; revision++)
            {
                var request = new ApplyRequest
                {
                    Network = network,
                    Events = { churn.Next() },
                    ReportConnectivity = true,
                };
                graphs[revision] = churn.Usable;
                var answer = Assert.Single(await Client.PipelineAsync(request));
                Assert.Equal(graphs[revision].Components().Count, (int)Assert.Single(answer.Connectivity).Components);
                Volatile.Write(ref acknowledged, revision);
            }
        }

        async Task ReadAsync<T>(Func<AsyncUnaryCall<T>> ask, Func<T, ulong> revisionOf, Action<PlainGraph, T> check)
        {
            do
            {
                var before = Volatile.Read(ref acknowledged);
                var answer = await ask();
                Assert.InRange(revisionOf(answer), before, ulong.MaxValue);
                check(graphs[revisionOf(answer)], answer);
            }
            while (!writing.IsCompleted);
        }
    }

    [Fact]
    public async Task A_chain_of_200_000_nodes_is_answered_whole_and_cancelled_calls_leave_no_trace()
    {
        const int Nodes = 200_000;
        var network = await daemon.NewNetworkAsync();
        var joins = Enumerable.Range(1, Nodes - 1)
            .Select(node => Make.Join($"n{node}", new Link { A = $"n{node - 1}", B = $"n{node}", Capacity = node }));
        await Client.PipelineAsync(
            joins.Prepend(Make.Join("n0")).Chunk(50_000).Select(some => Make.Request(network, some)));
        var ends = new NodePair { A = $"n{Nodes - 1}", B = "n9" };

        using var leaving = new CancellationTokenSource();
        using var abandoned = Queries.CapacityAsync(
            new() { Network = network, Pairs = { Enumerable.Repeat(ends, 1000) }, WithPaths = true },
            cancellationToken: leaving.Token);
        await Client.ApplyAsync(network, Make.FailLink("n3", "n4"));
        await leaving.CancelAsync();
        Assert.True(await CodeOfAsync(abandoned) is StatusCode.Cancelled or StatusCode.ResourceExhausted);

        // The path is more than a client takes by default.
        var apart = new NodePair { A = "n0", B = "n9" };
        var request = new CapacityRequest { Network = network, Pairs = { ends, apart }, WithPaths = true };
        Assert.Equal(StatusCode.ResourceExhausted, await CodeOfAsync(Queries.CapacityAsync(request)));
        using var wide = GrpcChannel.ForAddress(
            $"http://{Client.Channel.Target}", new() { MaxReceiveMessageSize = null });
        var answers = (await new QueryService.QueryServiceClient(wide).CapacityAsync(request)).Answers;
        Assert.Equal((10, Nodes - 9, false), (answers[0].Value, answers[0].Path.Nodes.Count, answers[1].Connected));

        var clearance = await Queries.ClearanceAsync(new() { Network = network, Avoid = { "n4" }, Pairs = { ends } });
        Assert.Equal(5, clearance.Answers[0].Value);
        var replay = await Queries.ReplayAsync(new() { Network = network, Steps = { Step(fail: "n9", ask: "n10") } });
        Assert.Equal((3, Nodes - 10), ((int)replay.Answers[0].Components, (int)replay.Answers[0].ComponentSize));
        await Client.Networks.DeleteNetworkAsync(new() { Name = network });
    }

    [Fact]
    public async Task Refusals_come_as_statuses_and_leave_the_forest_in_service()
    {
        var network = await daemon.NewNetworkAsync();
        await Client.ApplyAsync(network, Make.Join("a", 0, 0, demand: 0.5));
        var request = new CapacityRequest { Network = network, Pairs = { new NodePair { A = "a", B = "b" } } };

        Assert.Equal(StatusCode.NotFound,
            await CodeOfAsync(Queries.CapacityAsync(new() { Network = "no-such-network" })));
        Assert.Equal(StatusCode.NotFound, await CodeOfAsync(Queries.CapacityAsync(request)));
        Assert.Equal(StatusCode.NotFound,
            await CodeOfAsync(Queries.WeakPointsAsync(new() { Network = network, Tree = "t" })));
        Assert.Equal(StatusCode.InvalidArgument,
            await CodeOfAsync(Queries.ClearanceAsync(new() { Network = network, Weight = "risk" })));
        Assert.Equal(StatusCode.InvalidArgument,
            await CodeOfAsync(Queries.ReplayAsync(new() { Network = network, ComponentAggregate = Aggregate.Xor })));

        await Client.ApplyAsync(network, Make.Join("b", Make.Link("a", "b")));
        Assert.Equal(double.PositiveInfinity, (await Queries.CapacityAsync(request)).Answers[0].Value);
    }

    private static ReplayStep Step(string fail, string ask) => new() { FailNode = new() { Id = fail }, Ask = ask };

    private static async Task<StatusCode> CodeOfAsync<T>(AsyncUnaryCall<T> call) =>
        (await Assert.ThrowsAsync<RpcException>(() => call.ResponseAsync)).StatusCode;
}
