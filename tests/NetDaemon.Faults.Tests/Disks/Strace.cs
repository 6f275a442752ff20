using System.Diagnostics;
using NetDaemon.Testing;

namespace NetDaemon.Faults.Tests.Disks;

/// <summary>strace on a daemon of the test's own, to see its system calls or to make them fail.</summary>
internal sealed class Strace : IAsyncDisposable
{
    private readonly TemporaryFolder _folder = new();
    private Process? _process;

    public Strace() => Assert.SkipUnless(Tools.Works("strace", "-o", "/dev/null", "true"), "strace cannot run here.");

    /// <summary>Each begins with a thread's id, and names the file behind each descriptor.</summary>
    public string[] Lines => File.ReadAllLines(Output);

    private string Output => Path.Combine(_folder.Path, "trace");

    /// <summary>For a daemon that is traced from its start.</summary>
    public string[] Wrapper(params string[] options) =>
        ["strace", "-D", "--seccomp-bpf", "-f", "-qq", "-y", "-o", Output, .. options];

    public async Task AttachAsync(DaemonProcess daemon, params string[] options)
    {
        _process = Tools.Start(["strace", "-f", "-y", "-o", Output, "-p", $"{daemon.Id}", .. options]);
        var first = await _process.StandardError.ReadLineAsync().WaitAsync(Netd.Patience);
        Assert.SkipWhen(first!.Contains("not permitted", StringComparison.Ordinal), $"strace may not attach: {first}");
        Assert.Contains("attached", first);
        _ = _process.StandardError.ReadToEndAsync();
    }

    public async Task DetachAsync()
    {
        if (_process is { HasExited: false })
        {
            Tools.Works("sh", "-c", $"kill -TERM {_process.Id}");
            await _process.WaitForExitAsync().WaitAsync(Netd.Patience);
        }
    }

    public async ValueTask DisposeAsync()
    {
        await DetachAsync();
        _process?.Dispose();
        _folder.Dispose();
    }
}
