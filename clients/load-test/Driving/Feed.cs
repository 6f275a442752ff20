using System.Buffers;
using Google.Protobuf;
using NetDaemon.LoadTest.Wire;
using NetDaemon.V1;

namespace NetDaemon.LoadTest.Driving;

/// <summary>
/// A workload's events, encoded ahead. Protobuf merges messages that follow each other, so a request of any size is a
/// common head and a run of these bytes.
/// </summary>
/// <param name="encode">Gives the part of a request that carries one event.</param>
internal sealed class Feed(IEnumerable<Event> events, byte[] head, Func<Event, IMessage> encode) : IDisposable
{
    private const int MostBytesAhead = 128 << 20;

    private readonly IEnumerator<Event> _events = events.GetEnumerator();
    private readonly Queue<int> _lengths = new();
    private byte[] _bytes = [];
    private int _start;
    private int _end;

    public static Feed ForNetwork(string network, IEnumerable<Event> events)
    {
        var part = new ApplyRequest { Events = { new Event() } };
        return new Feed(events, new ApplyRequest { Network = network }.ToByteArray(), change =>
        {
            part.Events[0] = change;
            return part;
        });
    }

    /// <summary>Encodes events until so many are ready, as far as there are any and they fit.</summary>
    public void Prepare(long count)
    {
        while (_lengths.Count < count && _end - _start < MostBytesAhead && _events.MoveNext())
        {
            var part = encode(_events.Current);
            var length = part.CalculateSize();
            MakeRoom(length);
            part.WriteTo(_bytes.AsSpan(_end, length));
            _lengths.Enqueue(length);
            _end += length;
        }
    }

    /// <summary>Writes the frame of the next request, and says how many events it has: 0 after the last.</summary>
    public int WriteRequest(IBufferWriter<byte> output, int mostEvents)
    {
        Prepare(mostEvents);
        var (count, length) = (Math.Min(mostEvents, _lengths.Count), 0);
        for (var taken = 0; taken < count; taken++)
        {
            length += _lengths.Dequeue();
        }

        if (count > 0)
        {
            var frame = output.GetSpan(Frames.HeaderBytes + head.Length + length);
            Frames.WriteHeader(frame, head.Length + length);
            head.CopyTo(frame[Frames.HeaderBytes..]);
            _bytes.AsSpan(_start, length).CopyTo(frame[(Frames.HeaderBytes + head.Length)..]);
            output.Advance(Frames.HeaderBytes + head.Length + length);
            _start += length;
        }

        return count;
    }

    public void Dispose() => _events.Dispose();

    private void MakeRoom(int length)
    {
        if (_end + length > _bytes.Length)
        {
            var held = _bytes.AsSpan(_start.._end);
            var wanted = 2 * (held.Length + length);
            _bytes = wanted > _bytes.Length ? new byte[wanted] : _bytes;
            held.CopyTo(_bytes);
            (_start, _end) = (0, held.Length);
        }
    }
}
