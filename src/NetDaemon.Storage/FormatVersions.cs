namespace NetDaemon.Storage;

/// <summary>
/// The versions that the data folder, the keys in etcd and the backup file share. Data keeps the lowest version that
/// can hold it, so that an older release reads it for as long as it can do so correctly.
/// </summary>
internal static class FormatVersions
{
    /// <summary>The only one that releases up to 0.2.0 read.</summary>
    public const int First = 1;

    public const int Latest = 2;

    public static bool IsKnown(long version) => version is >= First and <= Latest;

    /// <summary>The end of a sentence about data of an unknown version.</summary>
    public static string Refusal(object version) =>
        $"has format version {version}, and this release reads versions {First} to {Latest}. "
        + "Use the release that wrote it, or a newer one.";
}
