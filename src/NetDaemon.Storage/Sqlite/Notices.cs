using System.Threading.Channels;

namespace NetDaemon.Storage.Sqlite;

/// <summary>What the operator should know though no call fails, kept until it is logged. For any thread.</summary>
internal sealed class Notices
{
    private readonly Channel<(bool IsFault, string Text)> _unread = Channel.CreateBounded<(bool, string)>(
        new BoundedChannelOptions(64) { FullMode = BoundedChannelFullMode.DropOldest });

    private (string Text, long Time) _lastFault = ("", 0);

    public void Tell(string text) => _unread.Writer.TryWrite((false, text));

    /// <summary>A fault that lasts is told once a minute.</summary>
    public void Fault(string consequence, Exception cause)
    {
        var text = $"The journal cannot be written, so {consequence}: {cause.Message}";
        var now = Environment.TickCount64;
        lock (_unread)
        {
            if (text != _lastFault.Text || now - _lastFault.Time > TimeSpan.MillisecondsPerMinute)
            {
                _lastFault = (text, now);
                _unread.Writer.TryWrite((true, text));
            }
        }
    }

    public IAsyncEnumerable<(bool IsFault, string Text)> ReadAllAsync(CancellationToken cancellation) =>
        _unread.Reader.ReadAllAsync(cancellation);
}
