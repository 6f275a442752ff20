using Grpc.Core;
using NetDaemon.LoadTest.Wire;
using NetDaemon.V1;

namespace NetDaemon.LoadTest.Driving;

/// <summary>One Apply stream, whose every request must make the next revision.</summary>
internal sealed class ApplyLane : Lane, IReceiver
{
    private static readonly string Path = Peer.PathOf(NetworkService.Descriptor, "Apply");

    private readonly OpenBody _body = new();
    private long _received;
    private long _answered;

    public ApplyLane(Rig rig, Peer peer, string network, Cursor start, IEnumerable<Event> events)
        : base(Feed.ForNetwork(network, events), rig.Meter)
    {
        (Network, Start) = (network, start);
        rig.Keep(cancellation => peer.CallAsync(Path, _body, this, cancellation));
    }

    public string Network { get; }

    /// <summary>Where the network stands before the first request.</summary>
    public Cursor Start { get; }

    public ulong FirstRevision => Start.Revision;

    /// <summary>The revision that the last request sent will make.</summary>
    public ulong LastRevision => FirstRevision + (ulong)Times.Count;

    public Task Opened => _body.Opened;

    public override long Answered => Volatile.Read(ref _answered);

    public void Receive(ReadOnlySpan<byte> message)
    {
        var revision = 0UL;
        for (var fields = new Fields(message); fields.MoveNext();)
        {
            if (fields.Number == ApplyResponse.RevisionFieldNumber)
            {
                revision = fields.Value;
            }
            else if (fields.Number == ApplyResponse.RejectionFieldNumber)
            {
                var rejection = Rejection.Parser.ParseFrom(fields.Bytes);
                throw new RpcException(new Status(
                    (StatusCode)rejection.Code, $"The daemon rejected request {_received + 1}: {rejection.Message}"));
            }
        }

        var expected = FirstRevision + (ulong)++_received;
        if (revision != expected || revision > LastRevision)
        {
            throw new RunFailedException(
                $"Request {_received} to {Network} was answered with revision {revision}, not {expected}. "
                + "An answer is missing or repeated, or something else writes to that network.");
        }
    }

    public void Arrived(long time)
    {
        var first = _answered;
        Meter.ToAnswer.Record(Times, first, _received, time);
        Volatile.Write(ref _answered, _received);
        Meter.AddAnswers(_received - first);
    }

    protected override Task SendAsync(ReadOnlyMemory<byte> frames, CancellationToken cancellation) =>
        _body.WriteAsync(frames, cancellation);
}
