using Microsoft.Extensions.Logging;

namespace NetDaemon.Server.Networks;

internal static partial class NetworkLog
{
    [LoggerMessage(LogLevel.Information, "Network {Network} was created, at revision {Revision}")]
    public static partial void NetworkCreated(this ILogger logger, string network, ulong revision);

    [LoggerMessage(LogLevel.Information, "Network {Network} was deleted")]
    public static partial void NetworkDeleted(this ILogger logger, string network);

    [LoggerMessage(LogLevel.Information, "Network {Network} was recovered to revision {Revision} in {Seconds:0.000} s")]
    public static partial void NetworkRecovered(this ILogger logger, string network, ulong revision, double seconds);

    [LoggerMessage(LogLevel.Information, "Network {Network} has a snapshot of revision {Revision}, of {Bytes} bytes")]
    public static partial void SnapshotSaved(this ILogger logger, string network, ulong revision, long bytes);

    [LoggerMessage(LogLevel.Information, "Network {Network} is read again from its snapshot: {Cause}")]
    public static partial void LoadRetried(this ILogger logger, string network, string cause);

    [LoggerMessage(LogLevel.Information, "The data now has format version {Version}, which older releases refuse")]
    public static partial void FormatRaised(this ILogger logger, int version);

    [LoggerMessage(LogLevel.Warning, "The trees of network {Network} were not made ready for a write: {Cause}")]
    public static partial void WarmingFailed(this ILogger logger, string network, string cause);

    [LoggerMessage(LogLevel.Error, "Network {Network} cannot be read, and will be tried again: {Cause}")]
    public static partial void LoadFailed(this ILogger logger, string network, string cause);

    [LoggerMessage(LogLevel.Warning, "Network {Network} was not created, and its parts stay until a restart: {Cause}")]
    public static partial void DiscardFailed(this ILogger logger, string network, string cause);
}
