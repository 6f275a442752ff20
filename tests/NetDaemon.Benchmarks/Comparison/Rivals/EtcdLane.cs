using System.Diagnostics;
using Etcdserverpb;
using Google.Protobuf;
using NetDaemon.LoadTest.Driving;
using NetDaemon.LoadTest.Wire;
using NetDaemon.V1;

namespace NetDaemon.Benchmarks.Comparison.Rivals;

/// <summary>One put for each event, under its node's key. etcd has no stream for writes, so each is a call.</summary>
internal sealed class EtcdLane(Rig rig, Peer peer, IEnumerable<Event> events)
    : Lane(new Feed(events, [], PutOf), rig.Meter)
{
    public const string Prefix = "/mesh/";

    private static readonly string Path = Peer.PathOf(KV.Descriptor, "Put");

    private long _started;

    public override long Answered => _started;

    public static PutRequest PutOf(Event change) => new()
    {
        Key = ByteString.CopyFromUtf8(Prefix + (change.Join?.Node.Id ?? change.Leave.Id)),
        Value = change.ToByteString(),
    };

    protected override Task SendAsync(ReadOnlyMemory<byte> frames, CancellationToken cancellation)
    {
        for (; Frames.FirstLength(frames.Span) is > 0 and var length; frames = frames[length..])
        {
            var (put, intended) = (frames[..length].ToArray(), Times[_started++]);
            _ = rig.GuardAsync(async ending =>
            {
                await peer.CallAsync(Path, new ByteArrayContent(put), null, ending);
                Meter.ToAnswer.Record(intended, Stopwatch.GetTimestamp());
                Meter.AddAnswers(1);
            });
        }

        return Task.CompletedTask;
    }
}
