using NetDaemon.LoadTest.Checking;
using NetDaemon.LoadTest.Wire;
using NetDaemon.V1;

namespace NetDaemon.LoadTest.Driving;

/// <summary>A watch of a lane's network. It checks the chain of revisions, and with a replica the trees too.</summary>
/// <param name="follower">Times the deliveries. Null for a subscriber that is not timed.</param>
/// <param name="after">Where to resume, which spares the snapshot. A replica cannot do without one.</param>
internal sealed class Subscriber(
    ApplyLane lane, Follower? follower = null, Replica? replica = null, Cursor? after = null) : IReceiver
{
    public static readonly string Path = Peer.PathOf(NetworkService.Descriptor, "Watch");

    private readonly TaskCompletionSource _ready = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly Chain _chain = new(after?.Revision);
    private ulong _revision;

    /// <summary>Ends when the first snapshot is in, or a resumed watch has caught up.</summary>
    public Task Ready => _ready.Task;

    public ApplyLane Lane => lane;

    public Replica? Replica => replica;

    /// <summary>How far it has read and checked.</summary>
    public ulong Revision => Volatile.Read(ref _revision);

    public int Relapses => _chain.Relapses;

    public Task WatchAsync(Peer peer, CancellationToken cancellation)
    {
        var request = new WatchRequest { Network = lane.Network, After = after, IncludeEvents = replica is not null };
        return peer.CallAsync(Path, new ByteArrayContent(Frames.Of(request)), this, cancellation);
    }

    public void Receive(ReadOnlySpan<byte> message)
    {
        for (var fields = new Fields(message); fields.MoveNext();)
        {
            if (fields.Number == WatchResponse.UpdatesFieldNumber)
            {
                var isWhole = _chain.Take(fields.Bytes);
                replica?.Take(Update.Parser.ParseFrom(fields.Bytes), isWhole);
            }
        }
    }

    public void Arrived(long time)
    {
        if (_chain.Revision > lane.LastRevision)
        {
            throw new RunFailedException(
                $"A subscriber got revision {_chain.Revision} of {lane.Network}, which no request of this run made.");
        }

        Volatile.Write(ref _revision, _chain.Revision);
        if (_chain.HasBegun)
        {
            follower?.Reach((long)(_chain.Revision - lane.FirstRevision), time);
            _ready.TrySetResult();
        }
    }
}
