using System.Diagnostics;
using System.Net;
using System.Net.Sockets;

namespace NetDaemon.Testing;

/// <summary>One process of an <see cref="EtcdProcess"/>. It keeps its ports and its data over restarts.</summary>
internal sealed class EtcdMember(string url, string[] flags)
{
    private static int _lastPort = Random.Shared.Next(20_000);

    private Process? _process;
    private bool _paused;

    public string Url => url;

    public int Id => _process!.Id;

    /// <summary>Neither killed nor paused.</summary>
    public bool IsRunning => _process is not null && !_paused;

    /// <summary>Ends when it serves clients, which after a start takes a quorum.</summary>
    public Task Ready { get; private set; } = Task.CompletedTask;

    /// <summary>A port below those that the kernel hands out, so that nobody takes it during a restart.</summary>
    public static int FreePort()
    {
        while (true)
        {
            var port = 10_000 + (Interlocked.Increment(ref _lastPort) % 20_000);
            using var socket = new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);
            try
            {
                socket.Bind(new IPEndPoint(IPAddress.Loopback, port));
                return port;
            }
            catch (SocketException taken) when (taken.SocketErrorCode == SocketError.AddressAlreadyInUse)
            {
            }
        }
    }

    /// <summary>As `kill -9` does.</summary>
    public async Task KillAsync()
    {
        using var process = Interlocked.Exchange(ref _process, null);
        process?.Kill();
        await (process?.WaitForExitAsync() ?? Task.CompletedTask);
    }

    /// <summary>Kills it if it runs, and starts it again. It does not wait for <see cref="Ready"/>.</summary>
    public async Task RestartAsync()
    {
        await KillAsync();
        _paused = false;
        _process = Process.Start(
            new ProcessStartInfo("etcd", ["--listen-client-urls", url, "--advertise-client-urls", url, .. flags])
            {
                RedirectStandardError = true,
            })!;
        var ready = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        Ready = ready.Task.WaitAsync(Netd.Patience);
        var log = _process.StandardError;
        new Thread(() => ReadLog(log, ready)) { IsBackground = true }.Start();
    }

    public Task PauseAsync() => SignalAsync(pause: true);

    public Task ResumeAsync() => SignalAsync(pause: false);

    private static void ReadLog(StreamReader log, TaskCompletionSource ready)
    {
        var last = "";
        for (; log.ReadLine() is { } line; last = line)
        {
            if (line.Contains("serving insecure client requests") || line.Contains("serving client requests"))
            {
                ready.TrySetResult();
            }
        }

        ready.TrySetException(new InvalidOperationException($"etcd ended before it served: {last}"));
    }

    private async Task SignalAsync(bool pause)
    {
        _paused = pause;
        using var kill = Process.Start("sh", ["-c", $"kill -{(pause ? "STOP" : "CONT")} {Id}"]);
        await kill.WaitForExitAsync();
    }
}
