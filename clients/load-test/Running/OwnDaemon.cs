using System.ComponentModel;
using System.Diagnostics;
using System.Text.RegularExpressions;

namespace NetDaemon.LoadTest.Running;

/// <summary>
/// A daemon in a process and a folder of its own. It stops when its standard input closes, and so outlives this
/// process by little, however that ends.
/// </summary>
internal sealed partial class OwnDaemon : IAsyncDisposable
{
    private static readonly TimeSpan StartPatience = TimeSpan.FromMinutes(2);
    private static readonly TimeSpan StopPatience = TimeSpan.FromSeconds(10);

    private readonly TaskCompletionSource<Uri> _address = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly string _folder;
    private readonly Process _process;

    /// <param name="command">The program and its first arguments. The folder is added.</param>
    /// <param name="parent">Where the folder is made.</param>
    public OwnDaemon(IReadOnlyList<string> command, string parent, Action<string> log)
    {
        _folder = Path.GetFullPath(Path.Combine(parent, $"netd-bench-{Guid.NewGuid():N}"));
        var start = new ProcessStartInfo(command[0], [.. command.Skip(1), _folder])
        {
            RedirectStandardInput = true,
            RedirectStandardError = true,
        };

        // Variables such as NETD_ETCD and NETD_CONFIG are meant for the user's real daemon.
        start.Environment.Keys.Where(name => name.StartsWith("NETD_", StringComparison.OrdinalIgnoreCase)).ToList()
            .ForEach(name => start.Environment.Remove(name));
        _process = Process.Start(start)!;
        _process.ErrorDataReceived += (_, line) => Hear(line.Data, log);
        _process.BeginErrorReadLine();
    }

    public async Task<Uri> AddressAsync(CancellationToken cancellation)
    {
        try
        {
            return await _address.Task.WaitAsync(StartPatience, cancellation);
        }
        catch (TimeoutException)
        {
            throw NotStarted();
        }
    }

    /// <summary>In bytes; null once the process is gone.</summary>
    public (long Now, long Peak)? ResidentMemory()
    {
        try
        {
            _process.Refresh();
            return (_process.WorkingSet64, _process.PeakWorkingSet64);
        }
        catch (Exception error) when (error is InvalidOperationException or Win32Exception)
        {
            return null;
        }
    }

    public async ValueTask DisposeAsync()
    {
        _process.StandardInput.Close();
        var exit = _process.WaitForExitAsync();
        await exit.WaitAsync(StopPatience).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        _process.Kill();
        await exit;
        _process.Dispose();
        if (Directory.Exists(_folder))
        {
            Directory.Delete(_folder, recursive: true);
        }
    }

    private static RunFailedException NotStarted() => new("The daemon for the run did not start.");

    [GeneratedRegex(@"listening on (http://[^\s,]+)")]
    private static partial Regex Listening();

    private void Hear(string? line, Action<string> log)
    {
        if (line is null)
        {
            _address.TrySetException(NotStarted());
        }
        else if (Listening().Match(line) is not { Success: true } match
            || !_address.TrySetResult(new Uri(match.Groups[1].Value)))
        {
            log(line);
        }
    }
}
