using Microsoft.Extensions.Logging;

namespace NetDaemon.Server;

internal static partial class Log
{
    [LoggerMessage(LogLevel.Error, "Network {Network} goes back to what is on disk: {Cause}")]
    public static partial void JournalFailed(this ILogger logger, string network, string cause);

    [LoggerMessage(LogLevel.Warning, "The snapshot of network {Network} was not saved: {Cause}")]
    public static partial void SnapshotFailed(this ILogger logger, string network, string cause);

    [LoggerMessage(LogLevel.Error, "A request to network {Network} met a fault, and was undone")]
    public static partial void RequestFaulted(this ILogger logger, string network, Exception fault);
}
