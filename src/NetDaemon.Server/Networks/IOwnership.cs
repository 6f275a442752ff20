namespace NetDaemon.Server.Networks;

/// <summary>Says whether this daemon may write to a network, and mends its copy after a failure.</summary>
internal interface IOwnership
{
    /// <summary>Whether this daemon is the one that writes. For any thread.</summary>
    bool IsOwned { get; }

    /// <summary>Ends when the copy holds what this daemon has heard from others. For any thread.</summary>
    Task Settled { get; }

    /// <summary>Ends when the history holds every write that any daemon had acknowledged before the call.</summary>
    Task CatchUpAsync(CancellationToken cancellation);

    /// <summary>Comes first in each turn, and throws where the copy cannot serve.</summary>
    ValueTask EnsureServingAsync(bool toWrite);

    /// <summary>What an answer without a commit waits for, given the flush of the revision that it rests on.</summary>
    Task ConfirmAsync(Task durable);
}
