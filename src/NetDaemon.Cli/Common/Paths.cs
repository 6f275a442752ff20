namespace NetDaemon.Cli.Common;

/// <summary>The files and folders that a user names.</summary>
internal static class Paths
{
    public const string DefaultDataFolder = "netd-data";

    public static string Given(string? path, string what) =>
        path is { Length: > 0 } ? path : throw new UsageException($"{what} is empty.");

    public static string ExistingFile(string path) => File.Exists(path)
        ? path
        : throw new FailureException(
            Directory.Exists(path) ? $"{path} is a folder, not a file." : $"There is no file {path}.");

    public static string ExistingFolder(string path) =>
        Directory.Exists(path) ? path : throw new FailureException($"There is no folder {path}.");

    /// <summary>A file that is to be written, checked before the work that fills it.</summary>
    public static string Writable(string path)
    {
        if (Path.GetDirectoryName(path) is { Length: > 0 } folder)
        {
            ExistingFolder(folder);
        }

        return Directory.Exists(path) ? throw new FailureException($"{path} is a folder; name a file in it.") : path;
    }

    /// <summary>The bytes of a file, or of standard input for "-".</summary>
    public static Stream OpenInput(string path) =>
        path == "-" ? Console.OpenStandardInput() : File.OpenRead(ExistingFile(path));
}
