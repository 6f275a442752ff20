using System.Threading.Tasks.Sources;

namespace NetDaemon.Server.Publishing;

/// <summary>Wakes one subscriber. Its state is under the lock of its <see cref="Subscribers"/>.</summary>
internal sealed class Subscription(Subscribers owner, string? node) : IValueTaskSource, IDisposable
{
    private const ulong None = ulong.MaxValue;

    // It is used again and again, since a thousand subscribers may wake for each commit.
    private ManualResetValueTaskSourceCore<bool> _wakeUp;
    private bool _isWaiting;
    private bool _isInterrupted;

    // The revisions announced to it since it last asked. It starts as if it had missed them all.
    private (ulong First, ulong Last) _unread = (1, None);

    public string? Node { get; } = node;

    /// <summary>How far its stream has come while it is sending, for the metrics.</summary>
    public ulong Position { get; set; } = None;

    /// <summary>The revision up to which it lacks nothing.</summary>
    public ulong Served => Math.Min(Position, _unread.First - 1);

    /// <summary>
    /// Which revisions to read next: those after the first number and up to the second. Since it last asked and up to
    /// the head, the subscriber has no use for any other.
    /// </summary>
    public (ulong After, ulong Through, ulong Head) TakeNews()
    {
        lock (owner.Lock)
        {
            var ((first, last), head) = (_unread, owner.Announced);
            _unread = (None, 0);
            return (Math.Min(first - 1, head), Math.Min(last, head), head);
        }
    }

    /// <summary>Ends when there is news, or a <see cref="Nudge"/>.</summary>
    public ValueTask WaitAsync()
    {
        lock (owner.Lock)
        {
            (Position, _isWaiting) = (None, true);
            _wakeUp.Reset();
            if (_unread.First != None || _isInterrupted)
            {
                // It goes to the back of the line, so that a busy subscriber keeps no other waiting.
                _isInterrupted = !TryRing();
            }

            return new ValueTask(this, _wakeUp.Version);
        }
    }

    /// <summary>Ends this wait or the next, so that the subscriber looks at its clock and its token.</summary>
    public void Nudge()
    {
        lock (owner.Lock)
        {
            _isInterrupted = !TryRing();
        }
    }

    /// <summary>Under the owner's lock.</summary>
    public void Wake(ulong first, ulong last)
    {
        _unread = (Math.Min(_unread.First, first), Math.Max(_unread.Last, last));
        TryRing();
    }

    /// <summary>Runs the subscriber on this thread, until it has to wait again.</summary>
    public void Resume() => _wakeUp.SetResult(true);

    public void Dispose() => owner.Remove(this);

    void IValueTaskSource.GetResult(short token) => _wakeUp.GetResult(token);

    ValueTaskSourceStatus IValueTaskSource.GetStatus(short token) => _wakeUp.GetStatus(token);

    void IValueTaskSource.OnCompleted(
        Action<object?> continuation, object? state, short token, ValueTaskSourceOnCompletedFlags flags) =>
        _wakeUp.OnCompleted(continuation, state, token, flags);

    private bool TryRing()
    {
        if (!_isWaiting)
        {
            return false;
        }

        _isWaiting = false;
        owner.WakeQueue.Add(this);
        return true;
    }
}
