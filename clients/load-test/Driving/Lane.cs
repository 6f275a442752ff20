using System.Buffers;

namespace NetDaemon.LoadTest.Driving;

/// <summary>The requests for one network: what is sent, when it was meant to be, and who follows it.</summary>
internal abstract class Lane : IDisposable
{
    private readonly ArrayBufferWriter<byte> _unsent = new();

    protected Lane(Feed feed, Meter meter)
    {
        (Feed, Meter) = (feed, meter);
        Times = new Timeline(() => Followers.Select(follower => follower.Position).Append(Answered).Min());
    }

    public Feed Feed { get; }

    public Meter Meter { get; }

    public Timeline Times { get; }

    /// <summary>The timed subscribers. All are there before the first request.</summary>
    public List<Follower> Followers { get; } = [];

    /// <summary>The events sent so far.</summary>
    public long Events { get; private set; }

    /// <summary>The first request whose time an answer may still need.</summary>
    public abstract long Answered { get; }

    /// <summary>Adds a request to the next write, and says how many events it has: 0 after the last.</summary>
    public int Add(long intendedTime, int mostEvents)
    {
        var events = Feed.WriteRequest(_unsent, mostEvents);
        if (events > 0)
        {
            Times.Add(intendedTime);
            Events += events;
        }

        return events;
    }

    /// <summary>Sends what was added. Add nothing until it ends.</summary>
    public Task FlushAsync(CancellationToken cancellation)
    {
        var frames = _unsent.WrittenMemory;
        _unsent.ResetWrittenCount();
        return frames.IsEmpty ? Task.CompletedTask : SendAsync(frames, cancellation);
    }

    public void Dispose() => Feed.Dispose();

    protected abstract Task SendAsync(ReadOnlyMemory<byte> frames, CancellationToken cancellation);
}
