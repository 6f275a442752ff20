namespace NetDaemon.Storage.Etcd;

/// <summary>What the parts of the journal on etcd share.</summary>
internal sealed class Store
{
    public Store(EtcdClient etcd, Keys keys)
    {
        (Etcd, Keys, Committer) = (etcd, keys, new GroupCommitter(etcd, keys));
        Format = new ClusterFormat(etcd, keys, Committer);
    }

    public EtcdClient Etcd { get; }

    public Keys Keys { get; }

    public GroupCommitter Committer { get; }

    public ClusterFormat Format { get; }

    /// <summary>This process, among the members.</summary>
    public string Self { get; } = Values.NewId();
}
