using System.Diagnostics;
using System.Net.Security;
using Etcdserverpb;
using Grpc.Core;
using Grpc.Net.Client;

namespace NetDaemon.Storage.Etcd;

/// <summary>One connection to one member of etcd. Disposing of it ends its calls.</summary>
internal sealed class EtcdConnection : IDisposable
{
    private readonly HttpClient _http;
    private readonly GrpcChannel _channel;
    private readonly Lazy<Task<Metadata>> _headers;
    private long _heard;

    public EtcdConnection(Uri endpoint, SslClientAuthenticationOptions tls, (string Name, string Password)? user)
    {
        // With a client of our own, gRPC neither retries nor backs off. It sends no pings: etcd punishes frequent ones.
        var handler = new SocketsHttpHandler { SslOptions = tls, UseProxy = false, AllowAutoRedirect = false };
        _http = new HttpClient(handler) { Timeout = Timeout.InfiniteTimeSpan };
        _channel = GrpcChannel.ForAddress(endpoint, new GrpcChannelOptions
        {
            HttpClient = _http,
            MaxReceiveMessageSize = null,
        });
        (Endpoint, Kv, Leases, Watches) = (endpoint, new(_channel), new(_channel), new(_channel));
        Maintenance = new(_channel);
        _headers = new(() => SignInAsync(user));
    }

    public Uri Endpoint { get; }

    public KV.KVClient Kv { get; }

    public Lease.LeaseClient Leases { get; }

    public Watch.WatchClient Watches { get; }

    public Maintenance.MaintenanceClient Maintenance { get; }

    /// <summary>What every call has to carry.</summary>
    public Task<Metadata> Headers => _headers.Value;

    public void NoteAnswer() => Volatile.Write(ref _heard, Stopwatch.GetTimestamp());

    public bool HasAnsweredSince(long timestamp) => Volatile.Read(ref _heard) > timestamp;

    /// <summary>The member's metrics, in Prometheus's format. They need no role.</summary>
    public Task<string> ReadMetricsAsync(CancellationToken cancellation) =>
        _http.GetStringAsync(new Uri(Endpoint, "/metrics"), cancellation);

    public void Dispose()
    {
        _channel.Dispose();
        _http.Dispose();
    }

    private async Task<Metadata> SignInAsync((string Name, string Password)? user)
    {
        // A member without a leader then refuses at once, and ends its watches.
        var headers = new Metadata { { "hasleader", "true" } };
        try
        {
            if (user is var (name, password))
            {
                var answer = await new Auth.AuthClient(_channel)
                    .AuthenticateAsync(new AuthenticateRequest { Name = name, Password = password }, headers);
                return [.. headers, new("token", answer.Token)];
            }
        }
        catch (RpcException off) when (off.Status.Detail.EndsWith("is not enabled", StringComparison.Ordinal))
        {
            // Daemons are given their user first, and authentication is switched on afterwards.
        }

        return headers;
    }
}
