using System.Threading.Channels;

namespace NetDaemon.Storage.Sqlite;

/// <summary>What the operator should know though no call fails, kept until it is logged. For any thread.</summary>
internal sealed class Notices
{
    private readonly Channel<(bool IsFault, string Text)> _unread = Channel.CreateBounded<(bool, string)>(
        new BoundedChannelOptions(64) { FullMode = BoundedChannelFullMode.DropOldest });

    public void Tell(string text) => _unread.Writer.TryWrite((false, text));

    public void Fault(string consequence, Exception cause) =>
        _unread.Writer.TryWrite((true, $"The journal cannot be written, so {consequence}: {cause.Message}"));

    public IAsyncEnumerable<(bool IsFault, string Text)> ReadAllAsync(CancellationToken cancellation) =>
        _unread.Reader.ReadAllAsync(cancellation);
}
