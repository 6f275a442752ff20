namespace NetDaemon.LoadTest.Checking;

/// <summary>The promises of streams and trees, by the names that the manual gives them.</summary>
internal static class Promise
{
    public const string Once = "Once";
    public const string Gapless = "Gapless";
    public const string Whole = "Whole";
    public const string Valid = "Valid";
    public const string Safe = "Safe to install";
    public const string Complete = "Complete";
    public const string WithinCapacity = "Within capacity";
    public const string Constrained = "Within its constraints";
    public const string NobodyWaits = "Nobody waits needlessly";
    public const string Calm = "Calm";
    public const string Optimal = "Optimal";
    public const string Summary = "Summary";

    public static RunFailedException Broken(string promise, string how) => new($"\"{promise}\" is broken: {how}.");
}
