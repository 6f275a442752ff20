using NetDaemon.LoadTest.Wire;
using NetDaemon.V1;

namespace NetDaemon.LoadTest.Driving;

/// <summary>A watch of one node, as its router would keep. What it gets is read and dropped.</summary>
internal sealed class IdleWatch(string network, string node) : IReceiver
{
    private readonly TaskCompletionSource _ready = new(TaskCreationOptions.RunContinuationsAsynchronously);

    /// <summary>Ends with its first message.</summary>
    public Task Ready => _ready.Task;

    public Task WatchAsync(Peer peer, CancellationToken cancellation)
    {
        var request = Frames.Of(new WatchRequest { Network = network, Node = node });
        return peer.CallAsync(Subscriber.Path, new ByteArrayContent(request), this, cancellation);
    }

    public void Receive(ReadOnlySpan<byte> message)
    {
    }

    public void Arrived(long time) => _ready.TrySetResult();
}
