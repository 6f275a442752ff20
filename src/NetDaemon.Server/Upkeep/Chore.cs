namespace NetDaemon.Server.Upkeep;

/// <summary>
/// Runs a step again and again, never twice at once, for as long as it has work. In between it holds no task, and no
/// timer unless the step asked for one. For any thread.
/// </summary>
/// <param name="step">
/// Gives the time until it has more to do, or null for nothing until it is woken. It never throws.
/// </param>
internal sealed class Chore(Func<Task<TimeSpan?>> step, TimeProvider time) : IDisposable
{
    // A busy network wakes it after every request, and each look takes a turn from the requests.
    private static readonly TimeSpan BetweenLooks = TimeSpan.FromMilliseconds(20);
    private static readonly TimeSpan LongestSleep = TimeSpan.FromDays(1);

    private readonly Lock _lock = new();
    private ITimer? _timer;
    private Task _running = Task.CompletedTask;
    private bool _isRunning;
    private bool _isDisposed;
    private volatile bool _isWoken;

    /// <summary>Ends when no step is under way.</summary>
    public Task Idle
    {
        get
        {
            lock (_lock)
            {
                return _running;
            }
        }
    }

    /// <summary>Makes sure that a step begins soon.</summary>
    public void Wake()
    {
        if (_isWoken)
        {
            return;
        }

        lock (_lock)
        {
            _isWoken = true;
            if (!_isRunning)
            {
                Sleep(BetweenLooks);
            }
        }
    }

    public void Dispose()
    {
        lock (_lock)
        {
            _isDisposed = true;
            _timer?.Dispose();
        }
    }

    private void Sleep(TimeSpan pause)
    {
        if (!_isDisposed)
        {
            // The timer must not keep the call that happened to wake it.
            using var flow = ExecutionContext.SuppressFlow();
            _timer ??= time.CreateTimer(_ => Start(), null, Timeout.InfiniteTimeSpan, Timeout.InfiniteTimeSpan);
            _timer.Change(pause < LongestSleep ? pause : LongestSleep, Timeout.InfiniteTimeSpan);
        }
    }

    private void Start()
    {
        lock (_lock)
        {
            if (!_isRunning && !_isDisposed)
            {
                (_isRunning, _running) = (true, Task.Run(RunAsync));
            }
        }
    }

    private async Task RunAsync()
    {
        TimeSpan? pause;
        do
        {
            _isWoken = false;
            pause = await step();
        }
        while (pause <= TimeSpan.Zero);

        lock (_lock)
        {
            _isRunning = false;
            if ((_isWoken ? BetweenLooks : pause) is { } sleep)
            {
                Sleep(sleep + TimeSpan.FromMilliseconds(1));
            }
        }
    }
}
