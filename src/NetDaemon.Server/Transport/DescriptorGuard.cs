using System.Net;
using System.Runtime.InteropServices;
using Microsoft.AspNetCore.Connections;
using Microsoft.AspNetCore.Connections.Features;
using Microsoft.AspNetCore.Server.Kestrel.Transport.Sockets;
using NetDaemon.Server.Telemetry;

namespace NetDaemon.Server.Transport;

/// <summary>
/// Keeps the last file descriptors from new connections, and logs when they run out. Without a free one the runtime
/// can neither start a thread nor load code, and Kestrel tries to accept for ever, in silence. For Linux.
/// </summary>
internal sealed class DescriptorGuard : IConnectionListenerFactory, IDisposable
{
    private const int OpenFilesResource = 7;
    private const long LeastKeptFree = 6;
    private const long MostKeptFree = 128;

    // The runtime holds about this many for its assemblies, so a limit that is little higher leaves less to keep free.
    private const long NeededAnyway = 256;

    private static readonly TimeSpan LookEvery = TimeSpan.FromSeconds(1);

    private readonly SocketTransportFactory _sockets;
    private readonly FailureLog _failures;
    private readonly Timer _timer;

    public DescriptorGuard(SocketTransportFactory sockets, FailureLog failures)
    {
        (_sockets, _failures) = (sockets, failures);
        _timer = new Timer(_ => Look(), null, TimeSpan.Zero, LookEvery);
    }

    /// <summary>It is read each time, since `prlimit` can change it.</summary>
    private static long Limit =>
        GetLimit(OpenFilesResource, out var limit) == 0 ? long.CreateSaturating(limit.Soft) : long.MaxValue;

    public async ValueTask<IConnectionListener> BindAsync(EndPoint endpoint, CancellationToken cancellationToken) =>
        new Listener(await _sockets.BindAsync(endpoint, cancellationToken), this);

    public void Dispose() => _timer.Dispose();

    [DllImport("libc", EntryPoint = "getrlimit")]
    private static extern int GetLimit(int resource, out ResourceLimit limit);

    /// <summary>The kernel hands out the lowest free number, so a high one shows that all below it are taken.</summary>
    private bool HasRoomFor(nint descriptor)
    {
        var limit = Limit;
        if (descriptor < limit - Math.Clamp((limit - NeededAnyway) / 2, LeastKeptFree, MostKeptFree))
        {
            return true;
        }

        Report();
        return false;
    }

    /// <summary>Finds a shortage that has another cause than connections.</summary>
    private void Look()
    {
        const int TooManyInSystem = 23, TooManyInProcess = 24;
        try
        {
            using var probe = File.OpenHandle("/dev/null");
            HasRoomFor(probe.DangerousGetHandle());
        }
        catch (IOException error) when (error.HResult is TooManyInSystem or TooManyInProcess)
        {
            Report();
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            _failures.Report("accept", $"The free file descriptors cannot be counted: {error.Message}");
        }
    }

    private void Report() => _failures.Report(
        "accept",
        $"Too many open files: the daemon is out of file descriptors, and refuses new connections. Its limit is {Limit}"
        + " (`ulimit -n`, or LimitNOFILE).");

    private readonly record struct ResourceLimit(nuint Soft, nuint Hard);

    private sealed class Listener(IConnectionListener inner, DescriptorGuard guard) : IConnectionListener
    {
        public EndPoint EndPoint => inner.EndPoint;

        public async ValueTask<ConnectionContext?> AcceptAsync(CancellationToken cancellationToken)
        {
            while (await inner.AcceptAsync(cancellationToken) is { } connection)
            {
                if (connection.Features.Get<IConnectionSocketFeature>() is not { Socket.SafeHandle: var socket }
                    || guard.HasRoomFor(socket.DangerousGetHandle()))
                {
                    return connection;
                }

                await connection.DisposeAsync();
            }

            return null;
        }

        public ValueTask UnbindAsync(CancellationToken cancellationToken) => inner.UnbindAsync(cancellationToken);

        public ValueTask DisposeAsync() => inner.DisposeAsync();
    }
}
