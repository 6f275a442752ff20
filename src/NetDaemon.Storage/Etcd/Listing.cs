using NetDaemon.Storage.V1;

namespace NetDaemon.Storage.Etcd;

/// <summary>How a network stands in etcd at one moment.</summary>
internal sealed record Listing(Entry Entry, Owner Owner, Head Head)
{
    public string History => Entry.Header.History;

    public string Name => Entry.Header.Network.Name;

    public StoredNetwork Stored => new(Entry.Header, Entry.SavedAt.Revision, Entry.Snapshot.Bytes);

    public long BytesSinceSnapshot => Head.Bytes - Entry.SavedAt.Bytes;
}
