using System.Diagnostics;
using NetDaemon.LoadTest.Wire;
using NetDaemon.V1;

namespace NetDaemon.LoadTest.Driving;

/// <summary>
/// Asks for the capacity between random nodes, in an open loop. No answer may be older than a write that was
/// acknowledged before its question.
/// </summary>
internal sealed class Asker(Rig rig, Peer peer, IReadOnlyList<string> nodes, int seed)
{
    private const int MostInFlight = 1024;
    private static readonly string Path = Peer.PathOf(QueryService.Descriptor, "Capacity");

    private readonly Random _random = new(seed);
    private readonly Queue<Task> _asked = new();

    /// <summary>Asks until there is enough, and ends with the last answer.</summary>
    public Task RunAsync(double rate, CancellationToken enough) => Rig.OnOwnThread(() => Ask(rate, enough)).Unwrap();

    private Task Ask(double rate, CancellationToken enough)
    {
        for (var (start, count) = (Stopwatch.GetTimestamp(), 0L); !enough.IsCancellationRequested;)
        {
            var intended = start + (long)(count / rate * Stopwatch.Frequency);
            if (intended - Stopwatch.GetTimestamp() is > 0 and var early)
            {
                Nap.For((double)early / Stopwatch.Frequency);
                continue;
            }

            var lane = (ApplyLane)rig.Lanes[(int)(count++ % rig.Lanes.Count)];
            _asked.Enqueue(rig.GuardAsync(cancellation => AskAsync(lane, intended, cancellation)));
            while (_asked.TryPeek(out var oldest) && (oldest.IsCompleted || _asked.Count > MostInFlight))
            {
                _asked.Dequeue().Wait(CancellationToken.None);
            }
        }

        return Task.WhenAll(_asked);
    }

    private async Task AskAsync(ApplyLane lane, long intended, CancellationToken cancellation)
    {
        var pair = new NodePair { A = nodes[_random.Next(nodes.Count)], B = nodes[_random.Next(nodes.Count)] };
        var question = Frames.Of(new CapacityRequest { Network = lane.Network, Pairs = { pair } });
        var answer = new Answer(lane.FirstRevision + (ulong)lane.Answered, intended, rig.Meter);
        await peer.CallAsync(Path, new ByteArrayContent(question), answer, cancellation);
    }

    private sealed class Answer(ulong acknowledged, long intended, Meter meter) : IReceiver
    {
        public void Receive(ReadOnlySpan<byte> message)
        {
            if (CapacityResponse.Parser.ParseFrom(message).Revision is var revision && revision < acknowledged)
            {
                throw new RunFailedException(
                    $"A query was answered at revision {revision}, after {acknowledged} had been acknowledged.");
            }
        }

        public void Arrived(long time) => meter.OfQuery.Record(intended, time);
    }
}
