using Microsoft.Extensions.Logging;

namespace NetDaemon.Server.Common;

internal static partial class Log
{
    [LoggerMessage(LogLevel.Error, "Network {Network} goes back to what is on disk: {Cause}")]
    public static partial void JournalFailed(this ILogger logger, string network, string cause);

    [LoggerMessage(LogLevel.Warning, "The snapshot of network {Network} was not saved: {Cause}")]
    public static partial void SnapshotFailed(this ILogger logger, string network, string cause);

    [LoggerMessage(LogLevel.Error, "A request to network {Network} met a fault")]
    public static partial void RequestFaulted(this ILogger logger, string network, Exception fault);

    [LoggerMessage(LogLevel.Warning, "Calls are being refused for lack of memory: {Live} of {Limit} bytes are in use")]
    public static partial void MemoryFull(this ILogger logger, long live, long limit);

    [LoggerMessage(LogLevel.Error, "A call of {Method} ran out of memory")]
    public static partial void OutOfMemory(this ILogger logger, string method);
}
