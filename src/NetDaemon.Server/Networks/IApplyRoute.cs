using NetDaemon.V1;

namespace NetDaemon.Server.Networks;

/// <summary>An answer, which may be read and sent once its task has ended well.</summary>
/// <param name="BufferShare">Set for one from another daemon, and to be given back once it is sent.</param>
internal readonly record struct PendingAnswer(ApplyResponse Response, Task Durable, IDisposable? BufferShare = null);

/// <summary>
/// Takes one caller's requests to their networks' writers. A request never overtakes an earlier one to the same
/// network that was lost. One call at a time.
/// </summary>
internal interface IApplyRoute : IDisposable
{
    /// <summary>Ends when the next request may follow. It throws only where the caller's stream has to end.</summary>
    ValueTask<PendingAnswer> ApplyAsync(ApplyRequest request, CancellationToken cancellation);

    /// <summary>A hint that these requests come next.</summary>
    void Expect(List<ApplyRequest> requests);
}
