using NetDaemon.Storage.V1;

namespace NetDaemon.Storage.Etcd;

/// <summary>A member as it was read, and the revision of etcd at which it was put.</summary>
internal sealed record Peer(string Id, Member Member, long PutAt)
{
    /// <summary>The latest that it reads.</summary>
    public int FormatVersion => Math.Max(Member.FormatVersion, FormatVersions.First);

    public string Description =>
        $"member {Id} {(Member.Address.Length > 0 ? $"at {Member.Address}" : "without an address")} "
        + $"(format version {FormatVersion})";
}
