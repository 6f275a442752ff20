using System.Net;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Server.Kestrel.Core;
using Microsoft.AspNetCore.Server.Kestrel.Https;
using NetDaemon.Server.Settings;

namespace NetDaemon.Server.Transport;

/// <summary>The daemon's two ports. Their addresses are known once they are open.</summary>
internal sealed class Ports(DaemonOptions options)
{
    // Past a connection's limit a client queues in silence. With this room it hears the daemon's refusal instead.
    private const int SpareStreams = 10_000;

    private ListenOptions? _grpc;
    private ListenOptions? _http;

    public Uri Address => new($"{options.Access.Scheme}://{_grpc!.IPEndPoint}");

    public Uri? HttpAddress => _http is null ? null : new Uri($"{options.Access.Scheme}://{_http.IPEndPoint}");

    public void Configure(KestrelServerOptions kestrel)
    {
        var http2 = kestrel.Limits.Http2;
        http2.MaxStreamsPerConnection = int.CreateSaturating((long)options.Streams + SpareStreams);

        // A client's transport answers pings whether or not its program reads a stream.
        http2.KeepAlivePingDelay = http2.KeepAlivePingTimeout = options.Access.KeepAlive;

        // A stream of messages has no end, so RequestSize bounds each message instead.
        kestrel.Limits.MaxRequestBodySize = null;

        // A subscriber that reads slowly is served at its own pace.
        kestrel.Limits.MinResponseDataRate = null;
        kestrel.Listen(options.Listen, port => Open(_grpc = port, HttpProtocols.Http2));
        if (options.Http is IPEndPoint http)
        {
            // Only TLS lets one port offer both versions.
            var versions = options.Access.Tls is null ? HttpProtocols.Http1 : HttpProtocols.Http1AndHttp2;
            kestrel.Listen(http, port => Open(_http = port, versions));
        }
    }

    private void Open(ListenOptions port, HttpProtocols versions)
    {
        port.Protocols = versions;
        if (options.Access.Tls is { } tls)
        {
            port.UseHttps(new TlsHandshakeCallbackOptions { OnConnection = _ => new(tls.Current.ForHandshake()) });
        }
    }
}
