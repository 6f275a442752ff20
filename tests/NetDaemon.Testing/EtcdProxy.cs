using System.Net;
using System.Net.Sockets;

namespace NetDaemon.Testing;

/// <summary>A way to one member of etcd, on loopback, that can fall silent in either direction.</summary>
internal sealed class EtcdProxy : IDisposable
{
    private readonly TcpListener _listener = new(IPAddress.Loopback, 0);
    private readonly CancellationTokenSource _closing = new();
    private readonly Uri _target;
    private volatile TaskCompletionSource? _requestsHeld;
    private volatile TaskCompletionSource? _answersHeld;

    public EtcdProxy(string target)
    {
        _target = new Uri(target);
        _listener.Start();
        Url = $"{_target.Scheme}://{_listener.LocalEndpoint}";
        _ = AcceptAsync();
    }

    public string Url { get; }

    /// <summary>Holds back what goes to etcd, and delivers it late: at <see cref="Resume"/>.</summary>
    public void HoldRequests() => _requestsHeld ??= new(TaskCreationOptions.RunContinuationsAsynchronously);

    public void HoldAnswers() => _answersHeld ??= new(TaskCreationOptions.RunContinuationsAsynchronously);

    public void Silence()
    {
        HoldRequests();
        HoldAnswers();
    }

    public void Resume()
    {
        Interlocked.Exchange(ref _requestsHeld, null)?.SetResult();
        Interlocked.Exchange(ref _answersHeld, null)?.SetResult();
    }

    public void Dispose()
    {
        _closing.Cancel();
        _listener.Dispose();
    }

    private async Task AcceptAsync()
    {
        while (true)
        {
            _ = ServeAsync(await _listener.AcceptSocketAsync(_closing.Token));
        }
    }

    private async Task ServeAsync(Socket accepted)
    {
        using var client = accepted;
        using var server = new Socket(SocketType.Stream, ProtocolType.Tcp) { NoDelay = true };
        client.NoDelay = true;
        await server.ConnectAsync(_target.Host, _target.Port, _closing.Token);
        await Task.WhenAny(
            CopyAsync(client, server, () => _requestsHeld), CopyAsync(server, client, () => _answersHeld));
    }

    private async Task CopyAsync(Socket from, Socket to, Func<TaskCompletionSource?> held)
    {
        var buffer = new byte[64 << 10];
        while (await from.ReceiveAsync(buffer, _closing.Token) is > 0 and var count)
        {
            await (held()?.Task.WaitAsync(_closing.Token) ?? Task.CompletedTask);
            await to.SendAsync(buffer.AsMemory(0, count), _closing.Token);
        }
    }
}
