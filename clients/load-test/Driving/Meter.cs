namespace NetDaemon.LoadTest.Driving;

/// <summary>Counts what has come back, and lets the one sending thread wait for it.</summary>
internal sealed class Meter : IDisposable
{
    private readonly ManualResetEventSlim _reached = new(false, spinCount: 0);
    private long _answered;
    private long _passed;
    private long _awaited = long.MaxValue;

    public Latencies ToAnswer { get; } = new();

    public Latencies ToSubscriber { get; } = new();

    public Latencies OfQuery { get; } = new();

    /// <summary>The timed subscribers of each lane. Set before the first request.</summary>
    public int Subscribers { get; set; }

    public long Answered => Volatile.Read(ref _answered);

    /// <summary>The requests that are answered and, on average over the subscribers, delivered.</summary>
    public long Settled => Subscribers == 0 ? Answered : Math.Min(Answered, Volatile.Read(ref _passed) / Subscribers);

    /// <summary>Grows with anything that comes back.</summary>
    public long Activity => Answered + Volatile.Read(ref _passed);

    public void AddAnswers(long requests)
    {
        Interlocked.Add(ref _answered, requests);
        Wake();
    }

    /// <summary>One subscriber has come so many requests further.</summary>
    public void AddProgress(long requests)
    {
        Interlocked.Add(ref _passed, requests);
        Wake();
    }

    public void WaitUntilSettled(long requests, CancellationToken cancellation)
    {
        while (Settled < requests)
        {
            _reached.Reset();
            Interlocked.Exchange(ref _awaited, requests);
            if (Settled < requests)
            {
                _reached.Wait(cancellation);
            }
        }

        Volatile.Write(ref _awaited, long.MaxValue);
    }

    public void Dispose() => _reached.Dispose();

    private void Wake()
    {
        if (Settled >= Volatile.Read(ref _awaited))
        {
            _reached.Set();
        }
    }
}
