using Microsoft.Extensions.Logging;
using NetDaemon.Engine.Model;
using NetDaemon.Server.Common;
using NetDaemon.Server.Publishing;
using NetDaemon.Server.Settings;
using NetDaemon.Storage;

namespace NetDaemon.Server.Networks;

/// <summary>What all of a daemon's networks share.</summary>
internal sealed record HostContext(IJournal Journal, DaemonOptions Options, ILogger Logger)
{
    /// <summary>Failures add to the history and are never refused, so it must fit beside a full daemon.</summary>
    public HistoryBudget HistoryBudget { get; } = new(Math.Min(Options.DaemonHistoryBytes, Options.MemoryBytes / 4));

    /// <summary>The steady clock that the engines go by.</summary>
    public TimeSpan Now => Options.Time.GetElapsedTime(0);

    /// <summary>Set once, before the first call.</summary>
    public IWriteObserver? Observer { get; set; }

    /// <summary>The options' limits, with the memory that the networks share.</summary>
    public Limits Limits { get; init; } = Options.Limits with
    {
        Memory = new MemoryLimit(
            Options.MemoryBytes,
            $"the daemon holds at most {Options.MemoryBytes} bytes of memory, and this would pass that limit; "
                + "delete something, or raise --max-memory-bytes",
            live => Logger.MemoryFull(live, Options.MemoryBytes)),
    };

    /// <summary>Comes before a write that needs this version. It rejects that beside an older daemon.</summary>
    public async ValueTask RaiseFormatAsync(int version)
    {
        try
        {
            if (version > Journal.FormatVersion)
            {
                await Journal.RaiseFormatAsync(version);
                Logger.FormatRaised(version);
            }
        }
        catch (JournalException refusal) when (refusal.NeedsUpgrade)
        {
            throw NetworkRejections.NeedsUpgrade(refusal);
        }
    }
}
