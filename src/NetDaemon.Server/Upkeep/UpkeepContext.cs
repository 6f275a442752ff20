using NetDaemon.Server.Networks;
using NetDaemon.Server.Telemetry;

namespace NetDaemon.Server.Upkeep;

/// <summary>What the upkeep of all networks shares.</summary>
internal sealed record UpkeepContext(HostContext Hosts, FailureLog Failures, CancellationToken Stopping)
{
    /// <summary>A quarter of the machine's, and at least one.</summary>
    public CoreShare Cores { get; } = new(Math.Max(Environment.ProcessorCount / 4, 1));
}
