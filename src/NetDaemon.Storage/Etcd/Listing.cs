using NetDaemon.Storage.V1;

namespace NetDaemon.Storage.Etcd;

/// <summary>How a network stands in etcd at one moment.</summary>
internal sealed record Listing(Entry Entry, Owner Owner, Head Head)
{
    /// <summary>What is wrong with its keys, if anything. Only its name and its history are then known.</summary>
    public string? Damage { get; private init; }

    public string History => Entry.Header.History;

    public string Name => Entry.Header.Network.Name;

    public StoredNetwork Stored => new(Entry.Header, Entry.SavedAt.Revision, Entry.Snapshot.Bytes);

    public long BytesSinceSnapshot => Head.Bytes - Entry.SavedAt.Bytes;

    public static Listing Damaged(string history, string name, string damage)
    {
        var header = new NetworkHeader { History = history, Network = new() { Name = name } };
        return new(new Entry { Header = header, SavedAt = new(), Snapshot = new() }, new(), new()) { Damage = damage };
    }

    public Listing Intact() => Damage is null ? this : throw new JournalException(Damage);
}
