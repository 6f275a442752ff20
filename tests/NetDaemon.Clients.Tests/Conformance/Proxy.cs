using System.Collections.Concurrent;
using System.Net;
using System.Net.Sockets;

namespace NetDaemon.Clients.Tests.Conformance;

/// <summary>A TCP proxy on loopback that fails on demand.</summary>
internal sealed class Proxy : IDisposable
{
    private readonly TcpListener _listener;
    private readonly ConcurrentDictionary<Socket, bool> _clients = [];
    private volatile TaskCompletionSource? _stall;
    private volatile bool _losesRequests;
    private volatile bool _losesAnswers;
    private long _bytesUntilCut = long.MaxValue;
    private int _connections;

    /// <param name="target">Asked at each connection, since a restart moves the daemon.</param>
    public Proxy(Func<Uri?> target, IPEndPoint? at = null)
    {
        _listener = new(at ?? new(IPAddress.Loopback, 0));
        _listener.Start();
        Address = new Uri($"http://{_listener.LocalEndpoint}");
        _ = AcceptAsync(target);
    }

    public Uri Address { get; }

    public int Connections => Volatile.Read(ref _connections);

    public int OpenConnections => _clients.Count;

    /// <summary>Closes the open connections, and serves later ones well.</summary>
    public void Cut()
    {
        foreach (var client in _clients.Keys)
        {
            client.Dispose();
        }

        _losesRequests = _losesAnswers = false;
    }

    /// <summary>Cuts one connection, in the middle of what the daemon sends.</summary>
    public void CutAfter(long bytes) => Interlocked.Exchange(ref _bytesUntilCut, bytes);

    /// <summary>Holds all bytes back, until <see cref="Resume"/> delivers them.</summary>
    public void Stall() => _stall = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);

    public void Resume() => _stall?.TrySetResult();

    /// <summary>Keeps connections open, accepts new ones, and delivers nothing.</summary>
    public void BlackHole() => _losesRequests = _losesAnswers = true;

    public void LoseAnswers() => _losesAnswers = true;

    public void Dispose()
    {
        _listener.Dispose();
        Cut();
        Resume();
    }

    private async Task AcceptAsync(Func<Uri?> target)
    {
        while (true)
        {
            var client = await _listener.AcceptSocketAsync();
            Interlocked.Increment(ref _connections);
            _ = ServeAsync(client, target());
        }
    }

    private async Task ServeAsync(Socket client, Uri? target)
    {
        using var daemon = new Socket(SocketType.Stream, ProtocolType.Tcp) { NoDelay = true };
        try
        {
            _clients[client] = client.NoDelay = true;
            if (target is not null)
            {
                await daemon.ConnectAsync(target.Host, target.Port);
                await Task.WhenAny(
                    CopyAsync(client, daemon, isAnswer: false), CopyAsync(daemon, client, isAnswer: true));
            }
        }
        finally
        {
            _clients.TryRemove(client, out _);
            client.Dispose();
        }
    }

    private async Task CopyAsync(Socket from, Socket to, bool isAnswer)
    {
        var (buffer, hasLost) = (new byte[16 * 1024], false);
        while (await from.ReceiveAsync(buffer) is > 0 and var length)
        {
            await (_stall?.Task ?? Task.CompletedTask);
            if (isAnswer && Interlocked.Add(ref _bytesUntilCut, -length) < 0)
            {
                CutAfter(long.MaxValue);
                return;
            }

            hasLost |= isAnswer ? _losesAnswers : _losesRequests;
            if (!hasLost)
            {
                await to.SendAsync(buffer.AsMemory(0, length));
            }
        }

        await (_stall?.Task ?? Task.CompletedTask);
    }
}
