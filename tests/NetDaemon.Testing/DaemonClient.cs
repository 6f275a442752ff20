using Grpc.Core;
using Grpc.Net.Client;
using NetDaemon.V1;

namespace NetDaemon.Testing;

/// <summary>A client with gRPC's default limits, whose calls end by themselves if a test hangs.</summary>
/// <param name="http">For a token or TLS; see <see cref="Identity"/>.</param>
internal sealed class DaemonClient(Uri address, HttpClient? http = null) : IDisposable
{
    public GrpcChannel Channel { get; } =
        GrpcChannel.ForAddress(address, new GrpcChannelOptions { HttpClient = http, DisposeHttpClient = true });

    public static DateTime Deadline => DateTime.UtcNow.AddMinutes(3);

    public NetworkService.NetworkServiceClient Networks => new(Channel);

    public QueryService.QueryServiceClient Queries => new(Channel);

    public RouteService.RouteServiceClient Routes => new(Channel);

    public StateService.StateServiceClient State => new(Channel);

    public AgentService.AgentServiceClient Agents => new(Channel);

    public async Task<NetworkStatus> CreateAsync(string name, bool mesh = false) =>
        (await Networks.CreateNetworkAsync(new() { Network = new() { Name = name, Mesh = mesh } }, deadline: Deadline))
            .Status;

    public async Task DeleteAsync(string name) =>
        await Networks.DeleteNetworkAsync(new() { Name = name }, deadline: Deadline);

    public async Task<NetworkStatus> StatusAsync(string name) =>
        (await Networks.ListNetworksAsync(new(), deadline: Deadline)).Networks
            .Single(status => status.Network.Name == name);

    /// <summary>Applies one request, which must be accepted.</summary>
    public async Task<ApplyResponse> ApplyAsync(string network, params IEnumerable<Event> events) =>
        (await PipelineAsync(Make.Request(network, events)))[0] is var answer && answer.Rejection is null
            ? answer
            : throw new InvalidOperationException($"Rejected: {answer.Rejection}");

    public async Task<List<ApplyResponse>> PipelineAsync(params IEnumerable<ApplyRequest> requests)
    {
        using var call = Networks.Apply(deadline: Deadline);
        var answers = call.ResponseStream.ReadAllAsync().ToListAsync();
        foreach (var request in requests)
        {
            await call.RequestStream.WriteAsync(request);
        }

        await call.RequestStream.CompleteAsync();
        return await answers;
    }

    /// <summary>The progress, and last the result.</summary>
    public async Task<List<OptimizeResponse>> OptimizeAsync(OptimizeRequest request)
    {
        using var call = Networks.Optimize(request, deadline: Deadline);
        return await call.ResponseStream.ReadAllAsync().ToListAsync();
    }

    public Subscriber Watch(WatchRequest request, Mirror? mirror = null) =>
        new(Networks.Watch(request, deadline: Deadline), mirror ?? new(isPartial: request.Node.Length > 0));

    /// <summary>The trees as a new subscriber gets them.</summary>
    public async Task<Mirror> SnapshotAsync(string network)
    {
        using var subscriber = Watch(new WatchRequest { Network = network });
        await subscriber.NextAsync();
        return subscriber.Mirror;
    }

    public void Dispose() => Channel.Dispose();
}
