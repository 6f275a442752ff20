using System.Net.Security;

namespace NetDaemon.Storage.Etcd;

internal sealed record EtcdOptions(IReadOnlyList<Uri> Endpoints)
{
    public const string DefaultPrefix = "netd";

    /// <summary>Every key starts with this and a colon. It holds no colon itself, so no two prefixes overlap.</summary>
    public string Prefix { get; init; } = DefaultPrefix;

    /// <summary>Asked for each connection, so that renewed certificates are used.</summary>
    public Func<SslClientAuthenticationOptions> Tls { get; init; } = () => new();

    public (string Name, string Password)? User { get; init; }

    public int LeaseSeconds { get; init; } = 3;

    /// <summary>etcd is compacted each time that this much has been written. Null for never.</summary>
    public long? CompactAfterBytes { get; init; } = 16 << 20;
}
