using NetDaemon.Storage.Etcd;

namespace NetDaemon.Server.Settings;

internal sealed record ClusterOptions(EtcdOptions Etcd)
{
    /// <summary>Where the other daemons reach this one, as HOST:PORT. Null for where it listens.</summary>
    public string? Advertise { get; init; }
}
