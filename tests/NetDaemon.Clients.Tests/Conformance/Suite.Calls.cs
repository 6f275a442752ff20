using System.Net;
using System.Net.Sockets;
using Google.Protobuf;
using Grpc.Core;
using NetDaemon.Clients.Tests.Drivers;
using NetDaemon.Testing;
using NetDaemon.V1;

namespace NetDaemon.Clients.Tests.Conformance;

public abstract partial class Suite
{
    private static NodePair Pair => new() { A = "hub", B = "n1" };

    [Fact]
    public async Task Queries_and_routes_give_the_daemon_s_answers()
    {
        await CreateHubAsync();
        await Direct.ApplyAsync(
            Network, Leaf(1), new() { AddLink = new() { A = "hub", B = "n1", Tags = { "fibre" } } });
        using var driver = Drive();
        var (queries, routes) = (Direct.Queries, Direct.Routes);
        var (from, to, cost) = ("hub", "n1", new Criterion { Weight = "cost" });

        await SameAsync(new PreviewRequest { Events = { Leaf(2) } }, request => Direct.Networks.PreviewAsync(request));
        await SameAsync(new CapacityRequest { Pairs = { Pair } }, request => queries.CapacityAsync(request));
        await SameAsync(new ClearanceRequest { Pairs = { Pair } }, request => queries.ClearanceAsync(request));
        await SameAsync(
            new ReplayRequest { Steps = { new ReplayStep { Ask = to } } }, request => queries.ReplayAsync(request));
        await SameAsync(new LinkUseRequest(), request => queries.LinkUseAsync(request));
        await SameAsync(new WeakPointsRequest { Tree = "t" }, request => queries.WeakPointsAsync(request));
        await SameAsync(
            new BestPathRequest { Sources = { from }, Targets = { to }, Criteria = { cost } },
            request => routes.BestPathAsync(request));
        await SameAsync(
            new ParetoPathsRequest { Sources = { from }, Targets = { to }, Criteria = { cost } },
            request => routes.ParetoPathsAsync(request));
        await SameAsync(
            new NonlinearPathRequest
            {
                Sources = { from },
                Targets = { to },
                Terms = { new CostTerm { Tag = "fibre" } },
            },
            request => routes.NonlinearPathAsync(request));
        await SameAsync(
            new OrderedRouteRequest { Starts = { from }, Stops = { to } },
            request => routes.OrderedRouteAsync(request));
        await SameAsync(
            new AwaitInstalledRequest { Seconds = 0 },
            request => new AgentService.AgentServiceClient(Direct.Channel).AwaitInstalledAsync(request));

        var unknown = driver.CallAsync(new CapacityRequest { Network = "absent" }, CapacityResponse.Parser);
        Assert.Equal("NotFound", (await Assert.ThrowsAsync<DriverException>(() => unknown)).Kind);

        async Task SameAsync<TRequest, T>(TRequest request, Func<TRequest, AsyncUnaryCall<T>> direct)
            where TRequest : IMessage
            where T : IMessage<T>, new()
        {
            request.Descriptor.Fields["network"].Accessor.SetValue(request, Network);
            Assert.Equal(await direct(request), await driver.CallAsync(request, new MessageParser<T>(() => new T())));
        }
    }

    [Fact]
    public async Task A_query_fails_over_from_a_black_hole()
    {
        await CreateHubAsync();
        using var driver = Drive(ShortSilence);
        await AskAsync(driver);

        _first.BlackHole();

        Assert.Equal(1UL, (await AskAsync(driver)).Revision);
        Assert.NotEqual(0, _second.Connections);
    }

    [Fact]
    public async Task A_change_without_a_producer_is_repeated_only_if_it_was_never_sent()
    {
        using var refusing = Refusing();
        using var driver = Drive(addresses: [new($"http://{refusing.LocalEndPoint}"), _first.Address, _second.Address]);
        var (first, second) = (Network, _shared.NewName());
        Assert.Equal(first, (await CreateAsync(first)).Status.Network.Name);

        _first.LoseAnswers();
        var unanswered = CreateAsync(second);
        await Eventually.HoldsAsync(async () =>
            (await Direct.Networks.ListNetworksAsync(new())).Networks.Any(status => status.Network.Name == second));
        _first.Cut();

        Assert.Equal("Unavailable", (await Assert.ThrowsAsync<DriverException>(() => unanswered)).Kind);
        Assert.Equal(0, _second.Connections);

        Task<CreateNetworkResponse> CreateAsync(string name) =>
            driver.CallAsync(
                new CreateNetworkRequest { Network = new() { Name = name } }, CreateNetworkResponse.Parser);
    }

    [Fact]
    public async Task Calls_writers_and_new_mirrors_give_up_when_patience_ends()
    {
        using var refusing = Refusing();
        using var driver = Drive(patience: 1, addresses: [new($"http://{refusing.LocalEndPoint}")]);

        Task[] calls =
            [AskAsync(driver), driver.Watch(new WatchRequest { Network = Network })(), driver.ApplyAsync(Network)];

        foreach (var call in calls)
        {
            Assert.Equal("Unavailable", (await Assert.ThrowsAsync<DriverException>(() => call)).Kind);
        }
    }

    [Fact]
    public async Task An_address_without_a_port_has_that_of_its_scheme()
    {
        await CreateHubAsync();
        using var proxy = OnPort80();
        using var driver = Drive(addresses: [new($"http://{proxy.Address.Host}")]);

        var listed = await driver.CallAsync(new ListNetworksRequest(), ListNetworksResponse.Parser);

        Assert.Contains(listed.Networks, status => status.Network.Name == Network);
    }

    [Fact]
    public async Task The_example_runs()
    {
        await using var daemon = await DaemonProcess.StartAsync();

        Assert.Equal(
            "revision 1: mill uses fibre\nrevision 2: mill uses radio\ncapacity 10\nthe only root cannot leave\n",
            await Child.RunAsync([.. Library.Example, daemon.Address.ToString()]));
    }

    /// <summary>A port that is ours, and on which nothing listens.</summary>
    private static Socket Refusing()
    {
        var socket = new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);
        socket.Bind(new IPEndPoint(IPAddress.Loopback, 0));
        return socket;
    }

    /// <summary>On a loopback address of its own, since the languages are tested side by side.</summary>
    private Proxy OnPort80()
    {
        byte[] host = [127, 80, (byte)Random.Shared.Next(256), (byte)Random.Shared.Next(1, 255)];
        try
        {
            return new Proxy(() => _daemon?.Address, new IPEndPoint(new IPAddress(host), 80));
        }
        catch (SocketException error)
        {
            Assert.Skip($"Port 80 cannot be had: {error.Message}");
            throw;
        }
    }

    private Task<CapacityResponse> AskAsync(Driver driver) =>
        driver.CallAsync(new CapacityRequest { Network = Network }, CapacityResponse.Parser);
}
