using Grpc.Core;
using NetDaemon.Testing.Promises;
using NetDaemon.V1;

namespace NetDaemon.Testing;

/// <summary>One watch, read into a <see cref="Mirror"/>.</summary>
internal sealed class Subscriber(AsyncServerStreamingCall<WatchResponse> call, Mirror mirror) : IDisposable
{
    private readonly Queue<Update> _unread = new();
    private string _history = "";

    public Mirror Mirror => mirror;

    public int Messages { get; private set; }

    public Cursor Cursor => new() { History = _history, Revision = mirror.Revision };

    /// <summary>The next whole update, which may be a heartbeat.</summary>
    public async Task<Update> NextAsync()
    {
        while (true)
        {
            while (_unread.TryDequeue(out var part))
            {
                if (mirror.Receive(part) is { } whole)
                {
                    return whole;
                }
            }

            Promise.Holds(await call.ResponseStream.MoveNext(), "Gapless", "the watch ended without a status");
            var response = call.ResponseStream.Current;
            Promise.Holds(
                response.CalculateSize() <= 1 << 20,
                "At most 1 MiB",
                $"a message has {response.CalculateSize()} bytes");
            (_history, Messages) = (response.History, Messages + 1);
            response.Updates.ToList().ForEach(_unread.Enqueue);
        }
    }

    /// <summary>Reads up to a revision, and gives the updates but for heartbeats.</summary>
    public async Task<List<Update>> UntilAsync(ulong revision)
    {
        List<Update> updates = [];
        while (mirror.Revision < revision)
        {
            updates.Add(await NextAsync());
        }

        return updates.FindAll(update => !update.Heartbeat);
    }

    public void Dispose()
    {
        call.Dispose();
        mirror.DropParts();
    }
}
