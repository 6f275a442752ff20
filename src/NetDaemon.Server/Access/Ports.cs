using System.Net;
using Microsoft.AspNetCore.Server.Kestrel.Core;

namespace NetDaemon.Server.Access;

/// <summary>The daemon's two ports. Their addresses are known once they are open.</summary>
internal sealed class Ports(DaemonOptions options)
{
    private const int StreamsPerConnection = 20_000;

    private ListenOptions? _grpc;
    private ListenOptions? _http;

    public Uri Address => new($"http://{_grpc!.IPEndPoint}");

    public Uri? HttpAddress => _http is null ? null : new Uri($"http://{_http.IPEndPoint}");

    public void Configure(KestrelServerOptions kestrel)
    {
        kestrel.Limits.Http2.MaxStreamsPerConnection = StreamsPerConnection;

        // gRPC bounds each message itself, and higher than Kestrel would.
        kestrel.Limits.MaxRequestBodySize = null;

        // A subscriber that reads slowly is served at its own pace.
        kestrel.Limits.MinResponseDataRate = null;
        kestrel.Listen(options.Listen, port => (_grpc = port).Protocols = HttpProtocols.Http2);
        if (options.Http is IPEndPoint http)
        {
            kestrel.Listen(http, port => (_http = port).Protocols = HttpProtocols.Http1);
        }
    }
}
