using System.Collections.Concurrent;
using System.Diagnostics;
using System.Text.RegularExpressions;

namespace NetDaemon.Testing;

/// <summary>
/// A real `netd serve` on free loopback ports and a folder of its own. A warning in its log fails the test,
/// unless it is expected.
/// </summary>
internal sealed partial class DaemonProcess : IAsyncDisposable
{
    // Kestrel warns of this when a starved machine has not run it for a second.
    private const string MachineIsBusy = "the heartbeat has been running for";

    private readonly TemporaryFolder _folder = new();
    private readonly ConcurrentQueue<string> _log = new();
    private readonly string[] _flags;
    private Process _process = null!;
    private Task _logging = Task.CompletedTask;
    private volatile bool _isListening;

    private DaemonProcess(string[] flags) => _flags = flags;

    /// <summary>From the line that gives its address until it is killed or ends.</summary>
    public bool IsListening => _isListening && !_logging.IsCompleted;

    /// <summary>What the next start runs under. It must become the daemon, as `prlimit` and `strace -D` do.</summary>
    public IReadOnlyList<string> Wrapper { get; set; } = [];

    /// <summary>The netd.dll of another build to start.</summary>
    public string? Program { get; set; }

    public int Id => _process.Id;

    /// <summary>The warnings and errors so far, over all restarts.</summary>
    public IReadOnlyCollection<string> Log => _log;

    public Func<string, bool> ExpectedInLog { get; set; } = _ => false;

    public string DataFolder => _folder.Path;

    /// <summary>It changes at a restart, as does the client.</summary>
    public Uri Address { get; private set; } = null!;

    public Uri HttpAddress { get; private set; } = null!;

    public DaemonClient Client { get; private set; } = null!;

    /// <param name="flags">More flags of `serve`. One that has a default here takes its place.</param>
    public static Task<DaemonProcess> StartAsync(params string[] flags) => StartAsync(_ => { }, flags);

    /// <param name="prepare">Comes before the start, and may fill the data folder.</param>
    public static async Task<DaemonProcess> StartAsync(Action<DaemonProcess> prepare, params string[] flags)
    {
        var daemon = new DaemonProcess(flags);
        try
        {
            prepare(daemon);
            await daemon.LaunchAsync();
            return daemon;
        }
        catch
        {
            daemon._folder.Dispose();
            throw;
        }
    }

    /// <summary>Runs a command of `netd` against this daemon. Its words are parted by spaces.</summary>
    public Task<CommandResult> RunAsync(string command, string input = "") =>
        Netd.RunAsync([.. command.Split(' '), "--server", Address.ToString()], input);

    /// <summary>Ends the daemon as `kill -9` does, unless it has ended already, and starts it again.</summary>
    public async Task RestartAsync()
    {
        await EndAsync();
        await LaunchAsync();
    }

    /// <summary>Ends the daemon, starts it again, and kills it at some moment of its start.</summary>
    public async Task InterruptStartAsync(Func<Task> moment)
    {
        await EndAsync();
        _ = Spawn();
        await moment();
        await KillAsync();
    }

    /// <summary>Ends the daemon as `kill -9` does, and waits until it is gone.</summary>
    public Task KillAsync()
    {
        Kill();
        return _process.WaitForExitAsync();
    }

    public void Kill()
    {
        _isListening = false;
        _process.Kill();
    }

    /// <param name="signal">A name that `kill` knows, such as STOP.</param>
    public async Task SignalAsync(string signal)
    {
        using var kill = Process.Start("sh", ["-c", $"kill -{signal} {Id}"]);
        await kill.WaitForExitAsync();
    }

    /// <summary>Sends SIGTERM, and gives the exit status.</summary>
    public async Task<int> TerminateAsync()
    {
        await SignalAsync("TERM");
        await _process.WaitForExitAsync().WaitAsync(Netd.Patience);
        return _process.ExitCode;
    }

    public async ValueTask DisposeAsync()
    {
        try
        {
            await EndAsync();
        }
        finally
        {
            _folder.Dispose();
        }
    }

    [GeneratedRegex(@"listening on (\S+), HTTP on (\S+),")]
    private static partial Regex Listening();

    /// <summary>Starts the process. The task ends with the line that gives its addresses.</summary>
    private Task<Match> Spawn()
    {
        string[][] defaults =
        [
            _flags.Contains("--etcd") ? [] : ["--data", DataFolder],
            ["--listen", "127.0.0.1:0"], ["--http", "127.0.0.1:0"], ["--log-level", "warning"],
        ];
        var kept = defaults.Where(flag => !flag.Take(1).Any(_flags.Contains)).SelectMany(flag => flag);
        _process = Netd.StartUnder(Wrapper, ["serve", .. kept, .. _flags], Program);
        var listening = new TaskCompletionSource<Match>(TaskCreationOptions.RunContinuationsAsynchronously);
        _logging = ReadLogAsync(_process.StandardError, listening);
        return listening.Task;
    }

    private async Task LaunchAsync()
    {
        var listening = Spawn();
        await Task.WhenAny(listening, _logging, Task.Delay(Netd.Patience));
        if (!listening.IsCompleted)
        {
            _process.Kill();
            throw new InvalidOperationException($"The daemon did not start: {string.Join('\n', _log)}");
        }

        var match = await listening;
        (Address, HttpAddress) = (new Uri(match.Groups[1].Value), new Uri(match.Groups[2].Value));
        Client = new DaemonClient(Address);
        _isListening = true;
    }

    private async Task ReadLogAsync(StreamReader log, TaskCompletionSource<Match> listening)
    {
        while (await log.ReadLineAsync() is { } line)
        {
            var isFirst = Listening().Match(line) is { Success: true } match && listening.TrySetResult(match);
            if (!isFirst && !line.Contains(MachineIsBusy, StringComparison.Ordinal))
            {
                _log.Enqueue(line);
            }
        }
    }

    private async Task EndAsync()
    {
        await KillAsync();
        Client.Dispose();
        await _logging;
        if (string.Join('\n', _log.Where(line => !ExpectedInLog(line))) is { Length: > 0 } log)
        {
            throw new InvalidOperationException($"The daemon logged: {log}");
        }
    }
}
