namespace NetDaemon.Storage;

/// <summary>The journal cannot be opened, read or written. The message is for the operator.</summary>
internal sealed class JournalException(string message, Exception? cause = null) : Exception(message, cause)
{
    /// <summary>The journal was reached, and waiting would not help: a wrong password, say, or damage.</summary>
    public bool IsRefusal { get; init; }

    /// <summary>Nothing was written, because an older release shares the journal and would misread it.</summary>
    public bool NeedsUpgrade { get; init; }
}
