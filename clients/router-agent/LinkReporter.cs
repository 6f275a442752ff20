namespace NetDaemon.Agent;

/// <summary>
/// Turns one port's carrier into events. A loss is reported at once, and a return only after the carrier has been
/// steady for the hold-down, so a flapping link costs one failure. One report is under way at a time, so nothing
/// piles up while the daemon is away.
/// </summary>
/// <param name="report">Tells the daemon that the link is up or down; false to be tried again later.</param>
internal sealed class LinkReporter(TimeSpan holdDown, TimeSpan retryAfter, Func<bool, Task<bool>> report)
{
    private readonly WakeSignal _changed = new();
    private readonly Lock _lock = new();
    private bool? _carrier;
    private bool _wasLost;
    private bool _mustRepeat;

    /// <summary>For any thread.</summary>
    public void Observe(bool carrier)
    {
        lock (_lock)
        {
            if (carrier != _carrier)
            {
                (_carrier, _wasLost) = (carrier, _wasLost || !carrier);
                _changed.Set();
            }
        }
    }

    /// <summary>For a network that was made anew, and has heard nothing yet.</summary>
    public void Repeat()
    {
        lock (_lock)
        {
            _mustRepeat = true;
            _changed.Set();
        }
    }

    public async Task RunAsync(CancellationToken cancellation)
    {
        bool? reported = null;
        for (var patience = Timeout.InfiniteTimeSpan; ;)
        {
            var changed = await _changed.WaitAsync(patience, cancellation);
            var (carrier, wasLost, mustRepeat) = TakeNews();
            reported = mustRepeat ? null : reported;
            var isSteady = !changed && !wasLost;
            if ((wasLost || carrier == false) && reported != false)
            {
                reported = await report(false) ? false : null;
            }
            else if (carrier == true && isSteady)
            {
                reported = await report(true) ? true : reported;
            }

            patience = carrier is null || carrier == reported ? Timeout.InfiniteTimeSpan
                : carrier.Value && !isSteady ? holdDown
                : retryAfter;
        }
    }

    private (bool? Carrier, bool WasLost, bool MustRepeat) TakeNews()
    {
        lock (_lock)
        {
            var news = (_carrier, _wasLost, _mustRepeat);
            _wasLost = _mustRepeat = false;
            return news;
        }
    }
}
