namespace NetDaemon.Algorithms.Steiner;

/// <summary>How much one thread may search. A step is about one look at an edge.</summary>
/// <param name="shareAfter">Given the steps so far, the share of the effort that is spent.</param>
internal sealed class Effort(Func<long, double> shareAfter)
{
    public long Steps { get; set; }

    public double Spent => shareAfter(Steps);

    public bool IsSpent => Spent >= 1;

    /// <summary>A number of steps, so that the result does not depend on the machine.</summary>
    public static Effort Of(long mostSteps, CancellationToken cancellation) => new(steps =>
    {
        cancellation.ThrowIfCancellationRequested();
        return (double)steps / mostSteps;
    });
}
