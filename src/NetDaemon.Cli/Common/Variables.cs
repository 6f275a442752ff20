using System.CommandLine;

namespace NetDaemon.Cli.Common;

/// <summary>The environment variable that stands for a flag: NETD_MAX_NODES for --max-nodes.</summary>
internal static class Variables
{
    public static string NameOf(string flag) => $"NETD_{flag.TrimStart('-').ToUpperInvariant().Replace('-', '_')}";

    /// <summary>Null where it is unset or empty.</summary>
    public static string? ValueOf(string flag) =>
        Environment.GetEnvironmentVariable(NameOf(flag)) is { Length: > 0 } value ? value : null;

    public static string? ValueOf(Option option) => ValueOf(option.Name);
}
