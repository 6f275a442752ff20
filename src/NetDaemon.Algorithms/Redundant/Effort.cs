namespace NetDaemon.Algorithms.Redundant;

/// <summary>Counts a search's steps, so that it ends at the same place on every machine.</summary>
internal sealed class Effort(long steps, CancellationToken cancellation, Effort? whole = null)
{
    private long _left = steps;

    public bool IsSpent => _left <= 0;

    /// <summary>A count of its own, for a later stage.</summary>
    public Effort Another(long allowed) => new(allowed, cancellation);

    /// <summary>A count with a limit of its own, whose steps are also this one's.</summary>
    public Effort Part(long allowed) => new(allowed, cancellation, this);

    public void Spend(int taken)
    {
        cancellation.ThrowIfCancellationRequested();
        _left -= taken;
        whole?.Spend(taken);
    }
}
