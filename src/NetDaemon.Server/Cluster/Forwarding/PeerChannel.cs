using Google.Protobuf;
using Grpc.Core;
using Grpc.Net.Client;
using NetDaemon.Server.Common;
using NetDaemon.Server.Credentials;
using NetDaemon.Storage.Etcd;

namespace NetDaemon.Server.Cluster.Forwarding;

/// <summary>The way to another daemon, for as long as that is a member. It connects at the first call.</summary>
internal sealed class PeerChannel(Peer peer, AccessOptions access) : IDisposable
{
    // With a client of our own, gRPC does not back off. The pings find a path that has fallen silent.
    private readonly GrpcChannel _channel = GrpcChannel.ForAddress(peer.Member.Address, new GrpcChannelOptions
    {
        HttpClient = new HttpClient(new SocketsHttpHandler
        {
            SslOptions = access.PeerTls(),
            UseProxy = false,
            EnableMultipleHttp2Connections = true,
            ConnectTimeout = TimeSpan.FromSeconds(3),
            KeepAlivePingDelay = TimeSpan.FromSeconds(1),
            KeepAlivePingTimeout = TimeSpan.FromSeconds(6),
        })
        { Timeout = Timeout.InfiniteTimeSpan },
        DisposeHttpClient = true,
        MaxReceiveMessageSize = null,
    });

    public string Id => peer.Id;

    public string Address => peer.Member.Address;

    /// <inheritdoc cref="Peer.FormatVersion"/>
    public int FormatVersion => peer.FormatVersion;

    public CallInvoker Invoker => _channel.CreateCallInvoker();

    /// <summary>It is no longer a member, and every call to it has been ended.</summary>
    public bool IsGone { get; private set; }

    /// <summary>Makes a call with one request, or one answer. On the wire, one message is a stream of one.</summary>
    /// <param name="path">As in "/netd.v1.AgentService/Report".</param>
    public async Task CallAsync<TRequest, TResponse>(
        string path, IReadOnlyList<TRequest> requests, Metadata headers, Func<TResponse, Task> relay,
        CancellationToken cancellation)
        where TRequest : class
        where TResponse : class
    {
        var names = path.Split('/');
        var type = requests.Count == 1 ? MethodType.ServerStreaming : MethodType.ClientStreaming;
        var method = new Method<TRequest, TResponse>(
            type, names[1], names[2], MarshallerOf<TRequest>(), MarshallerOf<TResponse>());
        var options = new CallOptions(headers, null, cancellation);
        if (requests.Count > 1)
        {
            using var upload = Invoker.AsyncClientStreamingCall(method, null, options);
            await relay(await upload.SendAllAsync(requests.ToAsyncEnumerable()));
            return;
        }

        using var call = Invoker.AsyncServerStreamingCall(method, null, options, requests[0]);
        await foreach (var answer in call.ResponseStream.ReadAllAsync(cancellation))
        {
            await relay(answer);
        }
    }

    public void Dispose()
    {
        IsGone = true;
        _channel.Dispose();
    }

    private static Marshaller<T> MarshallerOf<T>() => new(message => ((IMessage)message!).ToByteArray(), bytes =>
    {
        var message = Activator.CreateInstance<T>();
        ((IMessage)message!).MergeFrom(bytes);
        return message;
    });
}
