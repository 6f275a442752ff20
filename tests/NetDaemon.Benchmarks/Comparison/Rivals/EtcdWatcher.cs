using Etcdserverpb;
using Google.Protobuf;
using Mvccpb;
using NetDaemon.LoadTest.Checking;
using NetDaemon.LoadTest.Driving;
using NetDaemon.LoadTest.Wire;

namespace NetDaemon.Benchmarks.Comparison.Rivals;

/// <summary>A watch of all nodes' keys. Like netd's subscribers, it checks that each revision is the next.</summary>
internal sealed class EtcdWatcher(Follower follower, long firstRevision, bool rebuilds) : IReceiver
{
    private static readonly string Path = Peer.PathOf(Watch.Descriptor, "Watch");

    private readonly TaskCompletionSource _ready = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly Dictionary<ByteString, V1.Event> _nodes = [];
    private long _position;

    public Task Ready => _ready.Task;

    public async Task WatchAsync(Peer peer, CancellationToken cancellation)
    {
        var range = new WatchCreateRequest
        {
            Key = ByteString.CopyFromUtf8(EtcdLane.Prefix),
            RangeEnd = ByteString.CopyFromUtf8($"{EtcdLane.Prefix}~"),
        };
        using var body = new OpenBody();
        var call = peer.CallAsync(Path, body, this, cancellation);
        var asking = body.WriteAsync(Frames.Of(new WatchRequest { CreateRequest = range }), cancellation);
        await await Task.WhenAny(call, asking);
        await call;
    }

    public void Receive(ReadOnlySpan<byte> message)
    {
        for (var fields = new Fields(message); fields.MoveNext();)
        {
            if (fields.Number == WatchResponse.EventsFieldNumber)
            {
                Follow(Find(fields.Bytes, Event.KvFieldNumber).Bytes);
            }
        }
    }

    public void Arrived(long time)
    {
        follower.Reach(_position, time);
        _ready.TrySetResult();
    }

    private static Fields Find(ReadOnlySpan<byte> message, int number)
    {
        var fields = new Fields(message);
        while (fields.MoveNext() && fields.Number != number)
        {
        }

        return fields;
    }

    private void Follow(ReadOnlySpan<byte> pair)
    {
        var revision = (long)Find(pair, KeyValue.ModRevisionFieldNumber).Value;
        var expected = firstRevision + ++_position;
        if (revision != expected)
        {
            throw Promise.Broken(Promise.Gapless, $"etcd sent revision {revision}, not {expected}");
        }

        if (rebuilds)
        {
            var stored = KeyValue.Parser.ParseFrom(pair);
            _nodes[stored.Key] = V1.Event.Parser.ParseFrom(stored.Value);
        }
    }
}
