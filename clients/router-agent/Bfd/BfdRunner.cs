using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using System.Security.Cryptography;
using NetDaemon.Agent.Model;

namespace NetDaemon.Agent.Bfd;

/// <summary>Runs one port's session on a thread of its own, so that no other work makes its packets late.</summary>
/// <param name="interfaceIndex">Null while there is no such interface.</param>
/// <param name="changed">Hears each new verdict, and why the session cannot run, if it cannot.</param>
internal sealed class BfdRunner(
    IPAddress neighbour, BfdTimers timers, Func<int?> interfaceIndex, Action<BfdVerdict, string?> changed)
{
    private const int Farewells = 3;
    private const int MostPacketsAtOnce = 256;
    private static readonly TimeSpan BetweenFarewells = TimeSpan.FromMilliseconds(10);
    private static readonly TimeSpan LongestWait = TimeSpan.FromMilliseconds(100);

    private readonly Stopwatch _clock = Stopwatch.StartNew();
    private readonly BfdSession _session =
        new(timers, (uint)RandomNumberGenerator.GetInt32(1, int.MaxValue), Random.Shared);

    /// <summary>Ends without an exception when it is cancelled, once the neighbour has been told.</summary>
    public Task RunAsync(CancellationToken cancellation) => Task.Factory.StartNew(
        () => Run(cancellation), CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);

    private void Run(CancellationToken cancellation)
    {
        BfdSockets? sockets = null;
        try
        {
            for ((BfdVerdict, string?) told = default; !cancellation.IsCancellationRequested;)
            {
                var obstacle = Open(ref sockets);
                Receive(sockets);
                var packet = _session.Advance(_clock.Elapsed);
                if (told != (_session.Verdict, obstacle))
                {
                    told = (_session.Verdict, obstacle);
                    changed(_session.Verdict, obstacle);
                }

                if (packet is not null)
                {
                    sockets?.Send(packet);
                }
            }

            for (var sent = 0; sent < Farewells; sent++, Thread.Sleep(BetweenFarewells))
            {
                _session.TurnOff();
                sockets?.Send(_session.Advance(_clock.Elapsed)!);
            }
        }
        finally
        {
            sockets?.Dispose();
        }
    }

    /// <summary>Keeps the sockets on the port's present interface, and gives what stands in the way.</summary>
    private string? Open(ref BfdSockets? sockets)
    {
        var index = interfaceIndex();
        try
        {
            if (index != sockets?.InterfaceIndex)
            {
                sockets?.Dispose();
                sockets = null;
                sockets = index is null ? null : new BfdSockets(neighbour, index.Value);
            }

            return null;
        }
        catch (SocketException error)
        {
            return error.Message;
        }
    }

    /// <summary>All that has come is read before the time is judged, so our own pause fails nothing.</summary>
    private void Receive(BfdSockets? sockets)
    {
        var left = Math.Ceiling((_session.NextDue - _clock.Elapsed).TotalMilliseconds);
        var patience = TimeSpan.FromMilliseconds(Math.Clamp(left, 0, LongestWait.TotalMilliseconds));
        if (sockets is null)
        {
            Thread.Sleep(patience);
            return;
        }

        for (var count = 0; count < MostPacketsAtOnce; count++, patience = TimeSpan.Zero)
        {
            if (!sockets.TryReceive(patience, out var packet, out var isFromNeighbour))
            {
                return;
            }

            if (packet is not null)
            {
                _session.Receive(packet, isFromNeighbour, _clock.Elapsed);
            }
        }
    }
}
