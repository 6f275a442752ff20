using System.Diagnostics;
using System.Runtime.ExceptionServices;

namespace NetDaemon.LoadTest.Driving;

/// <summary>The lanes and the calls of one run. The first call to fail, or a long silence, ends them all.</summary>
internal sealed class Rig(CancellationToken cancellation = default) : IAsyncDisposable
{
    private readonly CancellationTokenSource _ending = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
    private readonly List<Task> _calls = [];
    private Exception? _failure;

    public Meter Meter { get; } = new();

    public List<Lane> Lanes { get; } = [];

    /// <summary>How long the daemon may owe an answer or an update, and send none.</summary>
    public TimeSpan Patience { get; init; } = TimeSpan.FromSeconds(60);

    public static Task<T> OnOwnThread<T>(Func<T> work) => Task.Factory.StartNew(
        work,
        CancellationToken.None,
        TaskCreationOptions.LongRunning | TaskCreationOptions.RunContinuationsAsynchronously,
        TaskScheduler.Default);

    /// <summary>Starts a call that has to last as long as the rig.</summary>
    public void Keep(Func<CancellationToken, Task> call) => _calls.Add(GuardAsync(async ending =>
    {
        await call(ending);
        throw new RunFailedException("The daemon ended a stream in the middle of the run.");
    }));

    /// <summary>Runs work whose failure is the rig's.</summary>
    public async Task GuardAsync(Func<CancellationToken, Task> work)
    {
        try
        {
            await work(_ending.Token);
        }
        catch (Exception error)
        {
            Fail(error);
        }
    }

    public async Task<Stretch> RunAsync(Pace pace)
    {
        var sending = OnOwnThread(() => new Pacer(Lanes, Meter, pace, _ending.Token).Run());

        // A slow open loop is rightly silent between its requests.
        var idle = 0L;
        long Activity() => Meter.Activity + (Meter.Settled == Lanes.Sum(lane => lane.Times.Count) ? ++idle : idle);
        try
        {
            await WaitAsync(sending, "an answer or an update", Activity);
            return await sending;
        }
        finally
        {
            await ((Task)sending).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    /// <summary>Waits for a task, but no longer than the rig lasts and the activity, if any, keeps changing.</summary>
    public async Task WaitAsync(Task task, string what, Func<long>? activity = null)
    {
        var (seen, since) = (activity?.Invoke(), Stopwatch.GetTimestamp());
        while (!task.IsCompleted && !_ending.IsCancellationRequested)
        {
            await task.WaitAsync(TimeSpan.FromSeconds(1), _ending.Token)
                .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            if (activity?.Invoke() is var now && now != seen)
            {
                (seen, since) = (now, Stopwatch.GetTimestamp());
            }
            else if (!task.IsCompleted && Stopwatch.GetElapsedTime(since) > Patience)
            {
                Fail(new RunFailedException($"The daemon has owed {what} for {Patience.TotalSeconds} s."));
            }
        }

        if (task.IsFaulted)
        {
            // A write fails because its call has, and the call knows why.
            await Task.Delay(TimeSpan.FromSeconds(1), _ending.Token)
                .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }

        cancellation.ThrowIfCancellationRequested();
        if (_failure is not null)
        {
            ExceptionDispatchInfo.Throw(_failure);
        }

        await task;
    }

    /// <summary>Ends the calls, after which nothing touches what they received.</summary>
    public async Task EndAsync()
    {
        await _ending.CancelAsync();
        await Task.WhenAll(_calls);
    }

    public async ValueTask DisposeAsync()
    {
        await EndAsync();
        Lanes.ForEach(lane => lane.Dispose());
        Meter.Dispose();
    }

    private void Fail(Exception error)
    {
        if (!_ending.IsCancellationRequested && Interlocked.CompareExchange(ref _failure, error, null) is null)
        {
            _ending.Cancel();
        }
    }
}
