using Microsoft.Win32.SafeHandles;

namespace NetDaemon.Cli.Output;

internal static class StandardOutput
{
    /// <summary>
    /// A stream that throws when its reader has gone. The console's own hides that, so a watch would never end, and an
    /// agent's revisions would pass for installed.
    /// </summary>
    public static Stream Open() => !OperatingSystem.IsWindows()
        && new FileStream(new SafeFileHandle(1, ownsHandle: false), FileAccess.Write, 0) is { CanSeek: false } pipe
            ? pipe
            : Console.OpenStandardOutput();
}
