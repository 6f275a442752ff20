using NetDaemon.Testing;

[assembly: AssemblyFixture(typeof(NetDaemon.EndToEnd.Tests.SharedDaemon))]

namespace NetDaemon.EndToEnd.Tests;

/// <summary>One daemon process for the tests that leave it running. Each works in networks of its own.</summary>
public sealed class SharedDaemon : IAsyncLifetime
{
    private int _networks;

    internal DaemonProcess Process { get; private set; } = null!;

    internal DaemonClient Client => Process.Client;

    public async ValueTask InitializeAsync() => Process = await DaemonProcess.StartAsync();

    public ValueTask DisposeAsync() => Process.DisposeAsync();

    internal string NewName() => $"net-{Interlocked.Increment(ref _networks)}";

    /// <summary>Creates a network, and gives its name.</summary>
    internal async Task<string> NewNetworkAsync(bool mesh = false) =>
        (await Client.CreateAsync(NewName(), mesh)).Network.Name;
}
