using Grpc.Core;
using Grpc.Net.Client;
using NetDaemon.V1;

namespace NetDaemon.Client;

/// <summary>
/// A client for one daemon, which may have several addresses. Unary calls fail over, are retried where that is safe,
/// and throw a <see cref="RejectionException"/> or an <see cref="UnavailableException"/>. For any thread.
/// </summary>
public sealed class NetdClient : IDisposable
{
    private readonly Dictionary<Uri, GrpcChannel> _channels;
    private readonly Credentials _credentials;
    private readonly CancellationTokenSource _closing = new();
    private readonly CancellationTokenSource _hangingUp = new();

    /// <param name="addresses">Each like http://127.0.0.1:7411. Nothing connects before the first call.</param>
    public NetdClient(IEnumerable<Uri> addresses, NetdClientOptions? options = null)
    {
        Uri[] all = [.. addresses.Distinct()];
        if (all.Length == 0 || all.Any(address => !address.IsAbsoluteUri || address.Scheme is not ("http" or "https")))
        {
            throw new ArgumentException("Give one or more addresses like http://127.0.0.1:7411.", nameof(addresses));
        }

        Options = options ?? new NetdClientOptions();
        ArgumentOutOfRangeException.ThrowIfLessThanOrEqual(Options.Silence, TimeSpan.Zero);
        Failover = new Failover(all, Options, Closed);
        _credentials = new Credentials(Options, all);
        _channels = all.ToDictionary(address => address, address => Open(address, pings: true));
        var invoker = new FailoverInvoker(Failover, address => _channels[address].CreateCallInvoker());
        (Networks, Queries, Routes, Agents) = (new(invoker), new(invoker), new(invoker), new(invoker));
        State = new(invoker);
    }

    /// <summary>For Apply and Watch, use <see cref="CreateWriter"/> and <see cref="CreateMirror"/>.</summary>
    public NetworkService.NetworkServiceClient Networks { get; }

    public QueryService.QueryServiceClient Queries { get; }

    public RouteService.RouteServiceClient Routes { get; }

    public StateService.StateServiceClient State { get; }

    public AgentService.AgentServiceClient Agents { get; }

    internal NetdClientOptions Options { get; }

    internal Failover Failover { get; }

    internal CancellationToken Closed => _closing.Token;

    /// <param name="window">How many requests may be unanswered: at most the 4,096 that the daemon remembers.</param>
    /// <param name="cancellation">Ends the writer without waiting for its answers.</param>
    public Writer CreateWriter(string network, int window = 256, CancellationToken cancellation = default) =>
        new(this, network, window, cancellation);

    /// <param name="request">What to follow. The mirror keeps the cursor, so `after` must be unset.</param>
    public Mirror CreateMirror(WatchRequest request) => new(this, request);

    /// <summary>Computes a tree once, and joins the parts in which it comes.</summary>
    public async Task<ComputeTreeResponse> ComputeTreeAsync(
        ComputeTreeRequest request, CancellationToken cancellation = default)
    {
        return await Failover.CallAsync(Retry.Patiently, AttemptAsync, cancellation).ConfigureAwait(false);

        async ValueTask<ComputeTreeResponse> AttemptAsync(Uri address)
        {
            using var call = new QueryService.QueryServiceClient(_channels[address])
                .ComputeTree(request, cancellationToken: cancellation);
            var parts =
                await call.ResponseStream.ReadAllAsync(cancellation).ToListAsync(cancellation).ConfigureAwait(false);
            parts[0].Tree = Parts.Join(parts.Select(part => part.Tree));
            return parts[0];
        }
    }

    internal CallInvoker InvokerOf(Uri address) => _channels[address].CreateCallInvoker();

    /// <summary>Ends its calls, writers and mirrors at once, and closes their connections.</summary>
    public void Dispose()
    {
        _closing.Cancel();
        foreach (var channel in _channels.Values)
        {
            channel.Dispose();
        }

        _hangingUp.Cancel();
    }

    /// <summary>A connection for one stream, which the caller disposes of. Pings find a shared one dead.</summary>
    internal StreamConnection Connect(Uri address, bool pings) =>
        Options.SharesConnection ? new(_channels[address], IsOwn: false) : new(Open(address, pings), IsOwn: true);

    /// <summary>A channel with a connection of its own, which the caller disposes of.</summary>
    internal GrpcChannel Open(Uri address, bool pings) =>
        Channels.Open(address, _credentials, Options.Silence, pings, _hangingUp.Token);
}
