using System.Diagnostics;
using NetDaemon.Cli.Common;

namespace NetDaemon.Cli.Commands.Files;

internal static class CommandOutput
{
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(1);

    /// <summary>Runs a line in the system's shell. What it printed counts only if it ends well.</summary>
    public static Stream Of(string line, CancellationToken cancellation)
    {
        var start = OperatingSystem.IsWindows()
            ? new ProcessStartInfo("cmd.exe", $"/s /c \"{line}\"")
            : new ProcessStartInfo("/bin/sh", ["-c", line]);
        start.RedirectStandardOutput = true;
        using var process = Process.Start(start)!;
        var output = new MemoryStream();
        try
        {
            var ending = Task.WhenAll(
                process.StandardOutput.BaseStream.CopyToAsync(output, cancellation),
                process.WaitForExitAsync(cancellation));
            if (!ending.Wait(Patience, cancellation))
            {
                throw new FailureException($"`{line}` did not end within a minute.");
            }
        }
        finally
        {
            process.Kill(entireProcessTree: true);
        }

        output.Position = 0;
        return process.ExitCode == 0
            ? output
            : throw new FailureException($"`{line}` ended with status {process.ExitCode}.");
    }
}
