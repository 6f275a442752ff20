using Grpc.Core;
using NetDaemon.V1;

namespace NetDaemon.Client;

/// <summary>One Watch stream. A silent one is dropped, and its connection with it unless that is shared.</summary>
internal sealed class WatchCall : IDisposable
{
    private readonly StreamConnection _connection;
    private readonly AsyncServerStreamingCall<WatchResponse> _call;
    private readonly TimeSpan _silence;
    private readonly Queue<Update> _unread = [];

    public WatchCall(StreamConnection connection, WatchRequest request, TimeSpan silence)
    {
        (_connection, _silence) = (connection, silence);
        _call = new NetworkService.NetworkServiceClient(connection.Channel).Watch(request);
    }

    public string History { get; private set; } = "";

    /// <summary>The parts of the next update.</summary>
    public async ValueTask<List<Update>> ReadAsync(CancellationToken cancellation)
    {
        List<Update> parts = [];
        while (parts is [] or [.., { More: true }])
        {
            if (_unread.TryDequeue(out var part))
            {
                parts.Add(part);
            }
            else
            {
                await ReceiveAsync(cancellation).ConfigureAwait(false);
            }
        }

        return parts;
    }

    public void Dispose()
    {
        _call.Dispose();
        _connection.Dispose();
    }

    private async ValueTask ReceiveAsync(CancellationToken cancellation)
    {
        try
        {
            var next = _call.ResponseStream.MoveNext(cancellation);
            if (!await next.WaitAsync(_silence, cancellation).ConfigureAwait(false))
            {
                throw Faults.Broken("The daemon ended the watch.");
            }
        }
        catch (TimeoutException)
        {
            throw Faults.Broken($"No heartbeat came for {_silence.TotalSeconds} seconds.");
        }

        History = _call.ResponseStream.Current.History;
        foreach (var part in _call.ResponseStream.Current.Updates)
        {
            _unread.Enqueue(part);
        }
    }
}
