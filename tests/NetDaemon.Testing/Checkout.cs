namespace NetDaemon.Testing;

/// <summary>Finds files of the checkout, and the public data sets that are not part of it.</summary>
internal static class Checkout
{
    public static string Root { get; } = FindRoot();

    /// <summary>
    /// A file under $NETD_DATASETS, by default ../shared/data beside the checkout; null where it is absent.
    /// </summary>
    public static string? PublicData(string relativePath)
    {
        var folder = Environment.GetEnvironmentVariable("NETD_DATASETS") ?? Path.Combine(Root, "..", "shared", "data");
        var path = Path.GetFullPath(Path.Combine(folder, relativePath));
        return File.Exists(path) ? path : null;
    }

    public static string Absent(string relativePath) =>
        $"skipped: {relativePath} is not in the folder that NETD_DATASETS names";

    private static string FindRoot()
    {
        var folder = new DirectoryInfo(AppContext.BaseDirectory);
        while (!File.Exists(Path.Combine(folder.FullName, "NetDaemon.sln")))
        {
            folder = folder.Parent ?? throw new InvalidOperationException("This program must run inside the checkout.");
        }

        return folder.FullName;
    }
}
