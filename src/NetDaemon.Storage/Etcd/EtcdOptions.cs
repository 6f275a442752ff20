using System.Net.Security;

namespace NetDaemon.Storage.Etcd;

internal sealed record EtcdOptions(IReadOnlyList<Uri> Endpoints)
{
    public const string DefaultPrefix = "netd";

    /// <summary>Every key starts with this and a colon. It holds no colon itself, so no two prefixes overlap.</summary>
    public string Prefix { get; init; } = DefaultPrefix;

    /// <summary>Asked for each connection, so that renewed certificates are used. It reports to its argument.</summary>
    public Func<Action<Exception>, SslClientAuthenticationOptions> Tls { get; init; } = _ => new();

    public (string Name, string Password)? User { get; init; }

    public int LeaseSeconds { get; init; } = 3;

    /// <summary>How much of etcd's history a compaction keeps, unless the quota is near. Null for never.</summary>
    public TimeSpan? History { get; init; } = TimeSpan.FromMinutes(5);
}
