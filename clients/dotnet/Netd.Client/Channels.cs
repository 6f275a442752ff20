using System.Net.Sockets;
using Grpc.Net.Client;

namespace NetDaemon.Client;

internal static class Channels
{
    /// <summary>A channel with a connection of its own.</summary>
    /// <param name="pings">Find a dead connection by pings, for calls that may rightly be silent for long.</param>
    /// <param name="hangUp">Closes its sockets, whatever they are doing and whoever holds the channel.</param>
    public static GrpcChannel Open(
        Uri address, Credentials credentials, TimeSpan silence, bool pings, CancellationToken hangUp)
    {
        // The handler takes nothing shorter than a second.
        var half = TimeSpan.FromSeconds(Math.Max(silence.TotalSeconds / 2, 1));
        var handler = new SocketsHttpHandler
        {
            UseProxy = false,
            EnableMultipleHttp2Connections = true,
            KeepAlivePingDelay = pings ? half : Timeout.InfiniteTimeSpan,
            KeepAlivePingTimeout = half,

            // For a TLS handshake that stalls, before there are pings.
            ConnectTimeout = TimeSpan.FromSeconds(Math.Min(4 * half.TotalSeconds, 3600)),

            // This also turns off gRPC's own reconnecting, whose back-off would add to ours.
            ConnectCallback = (context, cancellation) => ConnectAsync(context, silence, hangUp, cancellation),
        };
        return GrpcChannel.ForAddress(address, new GrpcChannelOptions
        {
            HttpHandler = credentials.Present(handler),
            DisposeHttpClient = true,
            MaxReceiveMessageSize = null,
        });
    }

    private static async ValueTask<Stream> ConnectAsync(
        SocketsHttpConnectionContext context, TimeSpan limit, CancellationToken hangUp, CancellationToken cancellation)
    {
        var socket = new Socket(SocketType.Stream, ProtocolType.Tcp) { NoDelay = true };
        var hangingUp = hangUp.Register(socket.Dispose);
        try
        {
            await socket.ConnectAsync(context.DnsEndPoint, cancellation).AsTask()
                .WaitAsync(limit, cancellation).ConfigureAwait(false);
            return new SocketStream(socket, hangingUp);
        }
        catch
        {
            hangingUp.Unregister();
            socket.Dispose();
            throw;
        }
    }

    private sealed class SocketStream(Socket socket, CancellationTokenRegistration hangingUp)
        : NetworkStream(socket, ownsSocket: true)
    {
        protected override void Dispose(bool disposing)
        {
            hangingUp.Unregister();
            base.Dispose(disposing);
        }
    }
}
