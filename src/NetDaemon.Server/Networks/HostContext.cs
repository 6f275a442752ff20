using Microsoft.Extensions.Logging;
using NetDaemon.Server.Watching;
using NetDaemon.Storage;

namespace NetDaemon.Server.Networks;

/// <summary>What all of a daemon's networks share.</summary>
internal sealed record HostContext(IJournal Journal, DaemonOptions Options, ILogger Logger)
{
    public HistoryBudget HistoryBudget { get; } = new(Options.DaemonHistoryBytes);
}
