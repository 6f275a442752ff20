using System.Diagnostics;
using System.Text.RegularExpressions;

namespace NetDaemon.Testing;

/// <summary>
/// A real `netd serve` on free loopback ports and a folder of its own. Anything that it logs fails the test.
/// </summary>
internal sealed partial class DaemonProcess : IAsyncDisposable
{
    private readonly TemporaryFolder _folder = new();
    private Process _process = null!;
    private Task<string> _log = null!;

    private DaemonProcess()
    {
    }

    public string DataFolder => _folder.Path;

    /// <summary>It changes at a restart, as does the client.</summary>
    public Uri Address { get; private set; } = null!;

    public Uri HttpAddress { get; private set; } = null!;

    public DaemonClient Client { get; private set; } = null!;

    public static async Task<DaemonProcess> StartAsync()
    {
        var daemon = new DaemonProcess();
        await daemon.LaunchAsync();
        return daemon;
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

    public void Kill() => _process.Kill();

    /// <summary>Sends SIGTERM, and gives the exit status.</summary>
    public async Task<int> TerminateAsync()
    {
        using var kill = Process.Start("sh", ["-c", $"kill -TERM {_process.Id}"]);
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

    private async Task LaunchAsync()
    {
        _process = Netd.Start("serve", "--data", DataFolder, "--listen", "127.0.0.1:0", "--http", "127.0.0.1:0");
        var line = await _process.StandardError.ReadLineAsync().WaitAsync(Netd.Patience);
        _log = _process.StandardError.ReadToEndAsync();
        if (Listening().Match(line ?? "") is not { Success: true } match)
        {
            _process.Kill();
            throw new InvalidOperationException($"The daemon did not start: {line}\n{await _log}");
        }

        (Address, HttpAddress) = (new Uri(match.Groups[1].Value), new Uri(match.Groups[2].Value));
        Client = new DaemonClient(Address);
    }

    private async Task EndAsync()
    {
        _process.Kill();
        await _process.WaitForExitAsync();
        Client.Dispose();
        if (await _log is { Length: > 0 } log)
        {
            throw new InvalidOperationException($"The daemon logged: {log}");
        }
    }
}
