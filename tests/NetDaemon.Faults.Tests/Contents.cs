using NetDaemon.Engine;
using NetDaemon.Engine.Snapshots;
using NetDaemon.Storage.V1;

namespace NetDaemon.Faults.Tests;

internal static class Contents
{
    /// <summary>The same text for the same network. A stored snapshot's order differs after a restart.</summary>
    public static string Of(NetworkEngine engine) =>
        string.Concat(StateUpdates.Of(engine.State, WatchFilter.Everything))
        + string.Concat(engine.EncodedSnapshot().SelectMany(part => SnapshotPart.Parser.ParseFrom(part).Producers));
}
