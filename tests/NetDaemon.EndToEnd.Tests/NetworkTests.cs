using Grpc.Core;
using Grpc.Health.V1;
using Grpc.Reflection.V1Alpha;
using NetDaemon.Testing;
using NetDaemon.V1;
using static NetDaemon.Testing.Make;

namespace NetDaemon.EndToEnd.Tests;

public sealed class NetworkTests(SharedDaemon daemon)
{
    private DaemonClient Client => daemon.Client;

    [Fact]
    public async Task A_network_is_listed_as_it_stands()
    {
        var created = await Client.CreateAsync(daemon.NewName());
        var name = created.Network.Name;
        await Client.ApplyAsync(name, Join("r"), Join("a", Link("a", "r", 4)), Join("b"), Capacitated("t", 2, "r"));

        var status = await Client.StatusAsync(name);

        Assert.Equal(
            (0UL, 1UL, created.Cursor.History),
            (created.Cursor.Revision, status.Cursor.Revision, status.Cursor.History));
        Assert.Equal((3u, 1u), (status.Nodes, status.Links));
        Assert.Equal(new TreeSummary { Objective = 4, Cost = 4, Attached = 2, Unattached = 1 }, status.Trees["t"]);
    }

    [Theory]
    [InlineData("")]
    [InlineData("../up")]
    [InlineData("-first")]
    [InlineData("née")]
    public async Task A_badly_spelled_name_is_refused(string name)
    {
        var error = await Assert.ThrowsAsync<RpcException>(() => Client.CreateAsync(name));

        Assert.Equal(StatusCode.InvalidArgument, error.StatusCode);
        Assert.StartsWith($"network.name = \"{name}\": must be", error.Status.Detail);
    }

    [Fact]
    public async Task Of_racing_creations_exactly_one_wins()
    {
        var name = daemon.NewName();
        var errors = await Task.WhenAll(
            Enumerable.Range(0, 10).Select(_ => Record.ExceptionAsync(() => Client.CreateAsync(name)).AsTask()));

        Assert.Equal(9, errors.Count(error => error is RpcException { StatusCode: StatusCode.AlreadyExists }));
        Assert.Single(errors, error => error is null);
    }

    [Fact]
    public async Task Deleting_ends_the_watches_and_the_name_starts_a_new_history()
    {
        var name = await daemon.NewNetworkAsync();
        using var subscriber = Client.Watch(new() { Network = name });
        await subscriber.NextAsync();

        await Client.Networks.DeleteNetworkAsync(new() { Name = name });

        Assert.Equal(
            StatusCode.NotFound, (await Assert.ThrowsAsync<RpcException>(() => subscriber.UntilAsync(1))).StatusCode);
        var again = await Assert.ThrowsAsync<RpcException>(async () =>
            await Client.Networks.DeleteNetworkAsync(new() { Name = name }));
        Assert.Equal(StatusCode.NotFound, again.StatusCode);
        Assert.NotEqual(subscriber.Cursor.History, (await Client.CreateAsync(name)).Cursor.History);
        using var resumed = Client.Watch(new() { Network = name, After = subscriber.Cursor });
        Assert.True((await resumed.NextAsync()).Reset);
    }

    [Fact]
    public async Task Health_and_reflection_answer()
    {
        var health = new Health.HealthClient(Client.Channel);
        using var reflection = new ServerReflection.ServerReflectionClient(Client.Channel).ServerReflectionInfo();
        await reflection.RequestStream.WriteAsync(new() { ListServices = "" });
        await reflection.RequestStream.CompleteAsync();
        using var http = new HttpClient();

        Assert.Equal(HealthCheckResponse.Types.ServingStatus.Serving, (await health.CheckAsync(new())).Status);
        Assert.Equal(
            HealthCheckResponse.Types.ServingStatus.Serving,
            (await health.CheckAsync(new() { Service = "netd.v1.NetworkService" })).Status);
        Assert.Equal("Healthy", await http.GetStringAsync(new Uri(daemon.Process.HttpAddress, "healthz")));
        var services = (await reflection.ResponseStream.ReadAllAsync().SingleAsync()).ListServicesResponse.Service;
        Assert.All(
            ["netd.v1.AgentService", "netd.v1.NetworkService", "netd.v1.QueryService", "netd.v1.RouteService"],
            name => Assert.Contains(services, service => service.Name == name));
    }
}
