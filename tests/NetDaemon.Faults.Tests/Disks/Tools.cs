using System.ComponentModel;
using System.Diagnostics;

namespace NetDaemon.Faults.Tests.Disks;

/// <summary>The system's commands that make the faults.</summary>
internal static class Tools
{
    public static Process Start(params string[] words) => Process.Start(new ProcessStartInfo(words[0], words[1..])
    {
        RedirectStandardInput = true,
        RedirectStandardOutput = true,
        RedirectStandardError = true,
    })!;

    /// <summary>Runs a command. False where it fails or is not installed.</summary>
    public static bool Works(params string[] words)
    {
        try
        {
            using var process = Start(words);
            process.WaitForExit();
            return process.ExitCode == 0;
        }
        catch (Win32Exception)
        {
            return false;
        }
    }
}
