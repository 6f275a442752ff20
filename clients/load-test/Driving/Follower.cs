namespace NetDaemon.LoadTest.Driving;

/// <summary>One subscriber's place among a lane's requests, and the timing of what reaches it.</summary>
internal sealed class Follower
{
    private readonly Lane _lane;
    private long _position;

    public Follower(Lane lane)
    {
        _lane = lane;
        lane.Followers.Add(this);
    }

    /// <summary>How many requests it has seen the outcome of.</summary>
    public long Position => Volatile.Read(ref _position);

    /// <summary>The updates up to a position arrived at this timestamp.</summary>
    public void Reach(long position, long time)
    {
        if (position > _position)
        {
            _lane.Meter.ToSubscriber.Record(_lane.Times, _position, position, time);
            var step = position - _position;
            Volatile.Write(ref _position, position);
            _lane.Meter.AddProgress(step);
        }
    }
}
