using NetDaemon.Engine;
using NetDaemon.Engine.Snapshots;

namespace NetDaemon.Faults.Tests;

internal static class Contents
{
    /// <summary>The same text for the same network. A stored snapshot's order differs after a restart.</summary>
    public static string Of(NetworkEngine engine) =>
        string.Concat(StateUpdates.Of(engine.State, WatchFilter.Everything))
        + string.Concat(engine.Snapshot().SelectMany(part => part.Producers));
}
