using System.Diagnostics;
using NetDaemon.Agent.Common;

namespace NetDaemon.Agent.Ports;

/// <summary>
/// Keeps the agent's cause on one link true. A loss is reported at once, and a return only after the port has worked
/// for the hold-down, so a flapping link costs one failure. Where the daemon later says otherwise, it is told again.
/// One report is under way at a time, so nothing piles up while the daemon is away. For any thread.
/// </summary>
/// <param name="report">Says that the link is up or down, and gives the revision; null to be tried again.</param>
internal sealed class LinkReporter(TimeSpan holdDown, TimeSpan retryAfter, Func<bool, Task<ulong?>> report)
{
    private readonly WakeSignal _changed = new();
    private readonly Lock _lock = new();
    private readonly Stopwatch _clock = Stopwatch.StartNew();
    private bool? _works;
    private bool _wasLost;
    private TimeSpan _steadyAt;
    private TimeSpan _retryAt;
    private int _histories;
    private (bool Up, ulong Revision)? _told;
    private (bool? Up, ulong Revision) _heard;

    /// <param name="works">Null where that is not known, which leaves the cause as it is.</param>
    public void Observe(bool? works)
    {
        lock (_lock)
        {
            if (works != _works)
            {
                (_works, _wasLost) = (works, _wasLost || works == false);
                (_steadyAt, _retryAt) = (_clock.Elapsed + holdDown, TimeSpan.Zero);
                _changed.Set();
            }
        }
    }

    /// <summary>Takes what the daemon has at a revision.</summary>
    /// <param name="up">Whether the link is free of the agent's cause; null where only some of the port's are.</param>
    public void Compare(bool? up, ulong revision)
    {
        lock (_lock)
        {
            (_heard, _retryAt) = ((up, revision), TimeSpan.Zero);
            _changed.Set();
        }
    }

    /// <summary>For a network that was made anew, and has heard nothing yet.</summary>
    public void Repeat()
    {
        lock (_lock)
        {
            (_told, _heard, _retryAt, _histories) = (null, default, TimeSpan.Zero, _histories + 1);
            _changed.Set();
        }
    }

    public async Task RunAsync(CancellationToken cancellation)
    {
        while (true)
        {
            cancellation.ThrowIfCancellationRequested();
            var (due, patience, histories) = Next();
            if (due is not { } up)
            {
                await _changed.WaitAsync(patience, cancellation);
                continue;
            }

            var revision = await report(up).WaitAsync(cancellation);
            lock (_lock)
            {
                _told = revision is null || histories != _histories ? null : (up, revision.Value);
                _retryAt = revision is null ? _clock.Elapsed + retryAfter : TimeSpan.Zero;
            }
        }
    }

    /// <summary>What to report now, or else how long to wait.</summary>
    private (bool? Up, TimeSpan Patience, int Histories) Next()
    {
        lock (_lock)
        {
            // What the daemon had before our last report says nothing against that report.
            if (_told is { } told && _heard.Revision > told.Revision && _heard.Up != told.Up)
            {
                _told = null;
            }

            var wanted = _wasLost && _told?.Up != false ? false : _works;
            var wait = (wanted == true && _steadyAt > _retryAt ? _steadyAt : _retryAt) - _clock.Elapsed;
            _wasLost = false;
            return wanted is null || wanted == _told?.Up ? (null, Timeout.InfiniteTimeSpan, _histories)
                : wait > TimeSpan.Zero ? (null, wait + TimeSpan.FromMilliseconds(1), _histories)
                : (wanted, TimeSpan.Zero, _histories);
        }
    }
}
