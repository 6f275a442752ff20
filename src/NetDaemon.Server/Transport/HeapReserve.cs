using Microsoft.Extensions.Logging;
using NetDaemon.Server.Common;
using NetDaemon.Server.Settings;

namespace NetDaemon.Server.Transport;

/// <summary>
/// Keeps the last fifth of the heap free, since the runtime may not survive running out of it. Reads and large
/// messages may pass the daemon's memory limit, and stop here.
/// </summary>
internal sealed class HeapReserve
{
    private readonly MemoryLimit _limit;

    public HeapReserve(DaemonOptions options, ILogger<HeapReserve> logger)
    {
        var most = Math.Max(options.MemoryBytes, MemoryLimit.AvailableBytes / 5 * 4);
        _limit = new MemoryLimit(
            most,
            $"the daemon has no memory for this now, of the {most} bytes that it may use; try again, or send less",
            live => logger.MemoryFull(live, most));
    }

    public void RequireRoomFor(long bytes) => _limit.RequireRoomFor(bytes);
}
