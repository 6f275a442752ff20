using Grpc.Net.Client;

namespace NetDaemon.Client;

/// <summary>The connection that a stream runs on. Disposing of it closes only one that is the stream's own.</summary>
internal sealed record StreamConnection(GrpcChannel Channel, bool IsOwn) : IDisposable
{
    public void Dispose()
    {
        if (IsOwn)
        {
            Channel.Dispose();
        }
    }
}
