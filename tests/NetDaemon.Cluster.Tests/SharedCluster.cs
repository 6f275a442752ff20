using NetDaemon.Testing;

namespace NetDaemon.Cluster.Tests;

/// <summary>Three daemons on one member of etcd, for the tests that cause no fault.</summary>
public sealed class SharedCluster : IAsyncLifetime
{
    private DaemonCluster? _cluster;

    internal DaemonCluster Cluster
    {
        get
        {
            Assert.SkipWhen(_cluster is null, EtcdProcess.Missing);
            return _cluster;
        }
    }

    /// <summary>With a long lease, so that a loaded machine causes no election.</summary>
    public async ValueTask InitializeAsync() => _cluster = EtcdProcess.IsInstalled
        ? await DaemonCluster.StartAsync(daemons: 3, members: 1, proxied: false, "--etcd-lease", "60")
        : null;

    public ValueTask DisposeAsync() => _cluster?.DisposeAsync() ?? default;
}
