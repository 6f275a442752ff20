using System.Diagnostics;
using NetDaemon.Testing;

namespace NetDaemon.Clients.Tests;

/// <summary>A process that ends with the test.</summary>
internal sealed class Child : IDisposable
{
    public Child(params string[] command)
    {
        var start = new ProcessStartInfo(command[0], command[1..])
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        Process = Process.Start(start)!;
        Errors = Process.StandardError.ReadToEndAsync();
    }

    public Process Process { get; }

    public Task<string> Errors { get; }

    /// <summary>Runs a command that must succeed, and gives its output.</summary>
    public static async Task<string> RunAsync(params string[] command)
    {
        using var child = new Child(command);
        var output = await child.Process.StandardOutput.ReadToEndAsync().WaitAsync(Netd.Patience);
        await child.Process.WaitForExitAsync();
        Assert.True(child.Process.ExitCode == 0, await child.Errors);
        return output;
    }

    public async Task<string> ReadLineAsync() =>
        await Process.StandardOutput.ReadLineAsync().WaitAsync(Netd.Patience)
        ?? throw new InvalidOperationException($"The process has ended: {await Errors}");

    public void Dispose()
    {
        Process.Kill();
        Process.WaitForExit();
        Process.Dispose();
    }
}
