using Grpc.Core;
using Grpc.Net.Client;
using NetDaemon.Testing;
using NetDaemon.V1;

namespace NetDaemon.EndToEnd.Tests.Routes;

public sealed class RouteServiceTests(SharedDaemon daemon)
{
    private RouteService.RouteServiceClient Routes => daemon.Client.Routes;

    [Fact]
    public async Task Answers_follow_the_live_network()
    {
        var network = await daemon.NewNetworkAsync();
        await daemon.Client.ApplyAsync(
            network, Make.Join("s"), Make.Join("a"), Make.Join("t"), Link("s", "a", cost: 9, capacity: 10),
            Link("s", "a", cost: 1, capacity: 5), Link("a", "t", cost: 1, capacity: 5));
        Assert.Equal((1ul, "s~a~2 a~t"), await ShortestWidestAsync(network));

        await daemon.Client.ApplyAsync(network, new Event { FailLink = new LinkSelector { Id = "s~a~2" } });
        Assert.Equal((2ul, "s~a a~t"), await ShortestWidestAsync(network));

        // The same name and the same revision, of another network.
        await daemon.Client.Networks.DeleteNetworkAsync(new() { Name = network }, deadline: DaemonClient.Deadline);
        var gone = await Assert.ThrowsAsync<RpcException>(() => ShortestWidestAsync(network));
        await daemon.Client.CreateAsync(network);
        await daemon.Client.ApplyAsync(network, Make.Join("s"), Make.Join("t"));
        await daemon.Client.ApplyAsync(network, Make.AddLink("s", "t"));
        Assert.Equal(StatusCode.NotFound, gone.StatusCode);
        Assert.Equal((2ul, "s~t"), await ShortestWidestAsync(network));
    }

    [Fact]
    public async Task Each_answer_holds_for_the_revision_that_it_names_while_writes_go_on()
    {
        var network = await daemon.NewNetworkAsync();
        await daemon.Client.ApplyAsync(network, Make.Join("s"), Make.Join("t"), Make.AddLink("s", "t", cost: 1));
        var request = new OrderedRouteRequest { Network = network, Starts = { "s" }, Stops = { "t" } };

        // At each revision the link costs the revision's number.
        List<Task<OrderedRouteResponse>> asked = [];
        for (var revision = 2ul; revision <= 30; revision++)
        {
            var update = new UpdateLink { Link = new Link { Id = "s~t", Cost = revision } };
            var writing = daemon.Client.ApplyAsync(network, new Event { UpdateLink = update });
            asked.AddRange(Enumerable.Range(0, 3).Select(_ => Ask()));
            await writing;
            Assert.Equal(revision, (await Ask()).Revision);
        }

        Assert.All(await Task.WhenAll(asked), answer => Assert.Equal(answer.Revision, answer.Cost));

        Task<OrderedRouteResponse> Ask() =>
            Routes.OrderedRouteAsync(request, deadline: DaemonClient.Deadline).ResponseAsync;
    }

    [Fact]
    public async Task A_large_front_comes_whole_and_a_vast_one_is_refused()
    {
        const int Stages = 40;
        var network = await daemon.NewNetworkAsync();
        await daemon.Client.ApplyAsync(network, Doubling(Stages));
        using var channel = GrpcChannel.ForAddress(daemon.Process.Address, new() { MaxReceiveMessageSize = null });
        var roomy = new RouteService.RouteServiceClient(channel);

        var large = await roomy.ParetoPathsAsync(Front(15), deadline: DaemonClient.Deadline);
        var vast = await Assert.ThrowsAsync<RpcException>(
            () => roomy.ParetoPathsAsync(Front(Stages), deadline: DaemonClient.Deadline).ResponseAsync);

        Assert.True(large.CalculateSize() > 4 << 20);
        Assert.Equal(Enumerable.Range(0, 1 << 15), large.Routes.Select(route => (int)route.Values[0]));
        Assert.Equal(StatusCode.ResourceExhausted, vast.StatusCode);
        Assert.Contains("limit of 256 MiB; narrow it", vast.Status.Detail);

        ParetoPathsRequest Front(int stages) => new()
        {
            Network = network,
            Sources = { "n0" },
            Targets = { $"n{stages}" },
            Criteria = { new Criterion { Weight = "cost" }, new Criterion { Weight = "delay" } },
        };
    }

    [Fact]
    public async Task Cancelled_searches_give_up_their_places()
    {
        var network = await daemon.NewNetworkAsync();
        await daemon.Client.ApplyAsync(network, Make.Join("s"), Make.Join("t"), Make.AddLink("s", "t"));

        // Each would take many minutes, and there are more of them than run at once.
        var endless = new OrderedRouteRequest
        {
            Network = network,
            Starts = { "s", "t", "s", "t" },
            Stops = { Enumerable.Range(0, 400_000).Select(stop => stop % 2 == 0 ? "s" : "t") },
        };
        var calls = Enumerable.Range(0, (4 * Environment.ProcessorCount) + 1).Select(_ =>
            Routes.OrderedRouteAsync(endless, deadline: DateTime.UtcNow.AddSeconds(2)).ResponseAsync);

        var ended = await Task.WhenAll(calls.Select(call => Assert.ThrowsAsync<RpcException>(() => call)));

        Assert.All(ended, end => Assert.True(end.StatusCode is StatusCode.DeadlineExceeded or StatusCode.Cancelled));
        Assert.Equal((1ul, "s~t"), await ShortestWidestAsync(network));
    }

    /// <summary>A chain on which every choice of links is a different trade of cost for delay.</summary>
    private static IEnumerable<Event> Doubling(int stages) => Enumerable.Range(0, stages).Select(stage => Make.Join(
        $"n{stage + 1}",
        new Link { A = $"n{stage}", B = $"n{stage + 1}", Cost = 1L << stage, Delay = 0 },
        new Link { A = $"n{stage}", B = $"n{stage + 1}", Cost = 0, Delay = 1L << stage })).Prepend(Make.Join("n0"));

    private static Event Link(string a, string b, double cost, double capacity) =>
        new() { AddLink = new Link { A = a, B = b, Cost = cost, Capacity = capacity } };

    private async Task<(ulong Revision, string Links)> ShortestWidestAsync(string network)
    {
        var request = new BestPathRequest
        {
            Network = network,
            Sources = { "s" },
            Targets = { "t" },
            Criteria =
            {
                new Criterion { Weight = "capacity", Aggregate = Aggregate.Min },
                new Criterion { Weight = "cost" },
            },
        };
        var response = await Routes.BestPathAsync(request, deadline: DaemonClient.Deadline);
        return (response.Revision, string.Join(' ', response.Routes.Single().Path.Links));
    }
}
