using NetDaemon.Testing;

namespace NetDaemon.Storage.Tests;

/// <summary>One etcd for a class's tests, each of which takes a prefix of its own.</summary>
public sealed class SharedEtcd : IAsyncLifetime
{
    private EtcdProcess? _process;

    internal EtcdProcess Process
    {
        get
        {
            Assert.SkipWhen(_process is null, EtcdProcess.Missing);
            return _process;
        }
    }

    public async ValueTask InitializeAsync() =>
        _process = EtcdProcess.IsInstalled ? await EtcdProcess.StartAsync() : null;

    public ValueTask DisposeAsync() => _process?.DisposeAsync() ?? default;
}
