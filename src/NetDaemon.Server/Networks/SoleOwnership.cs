using NetDaemon.Server.Common;
using NetDaemon.Storage;

namespace NetDaemon.Server.Networks;

/// <summary>A daemon on its own owns every network for good. After a failure it goes back to what is on disk.</summary>
internal sealed class SoleOwnership(NetworkCopy copy) : IOwnership
{
    // Each failed write costs a reload, so a full disk is not tried again at once.
    private static readonly TimeSpan PauseAfterFailure = TimeSpan.FromSeconds(1);

    private (long Time, Exception Cause)? _lastFailure;
    private bool _isUnreadable;

    public bool IsOwned => true;

    public Task Settled => Task.CompletedTask;

    private bool IsPausing =>
        _lastFailure is var (time, _) && copy.Context.Options.Time.GetElapsedTime(time) < PauseAfterFailure;

    public Task CatchUpAsync(CancellationToken cancellation) => Task.CompletedTask;

    public Task ConfirmAsync(Task durable) => durable;

    public async ValueTask EnsureServingAsync(bool toWrite)
    {
        copy.ThrowIfClosed();
        if (copy.Pipeline.Failure is not null && !(_isUnreadable && IsPausing))
        {
            await ReloadAsync();
        }

        if (_lastFailure is var (_, cause) && (_isUnreadable || (toWrite && IsPausing)))
        {
            throw new JournalException(cause.Message, cause) { IsRefusal = _isUnreadable };
        }
    }

    private async Task ReloadAsync()
    {
        var context = copy.Context;
        await copy.DrainAsync();
        context.Logger.JournalFailed(copy.Name, copy.Pipeline.Failure!.Message);
        var reasonToPause = copy.Pipeline.HasJournalFailed ? copy.Pipeline.Failure : null;
        try
        {
            await OwnThread.Run(() =>
                copy.Load(context.Journal.ReadNetworks().Single(stored => stored.Header.History == copy.HistoryId)));
            _isUnreadable = false;
        }
        catch (Exception fault)
        {
            (reasonToPause, _isUnreadable) = (fault, true);
            context.Logger.LoadFailed(copy.Name, fault.Message);
        }

        _lastFailure = reasonToPause is null ? null : (context.Options.Time.GetTimestamp(), reasonToPause);
    }
}
