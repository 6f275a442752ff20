using NetDaemon.Storage.V1;

namespace NetDaemon.Storage.Etcd;

/// <summary>One spell of this process as a network's owner. It ends with the first append that fails.</summary>
internal sealed class Tenure(Listing listing)
{
    public string History { get; } = listing.History;

    public Owner Owner { get; } = listing.Owner;

    /// <summary>As of its last append.</summary>
    public Head Head { get; set; } = listing.Head;

    public static JournalException Ended() => new("The network has another owner now, or was deleted.");
}
