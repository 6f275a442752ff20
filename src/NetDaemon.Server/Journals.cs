using NetDaemon.Server.Settings;
using NetDaemon.Storage;
using NetDaemon.Storage.Etcd;
using NetDaemon.Storage.Sqlite;

namespace NetDaemon.Server;

internal static class Journals
{
    /// <summary>The journal on etcd where the options name a cluster, and otherwise the one in their folder.</summary>
    public static IJournal Open(DaemonOptions options) =>
        options.Cluster is { } cluster ? new EtcdJournal(cluster.Etcd) : new SqliteJournal(options.DataFolder);
}
