namespace NetDaemon.Storage.Etcd;

/// <summary>What the parts of the journal on etcd share.</summary>
internal sealed record Store(EtcdClient Etcd, Keys Keys)
{
    public GroupCommitter Committer { get; } = new(Etcd, Keys);

    /// <summary>This process, among the members.</summary>
    public string Self { get; } = Values.NewId();
}
