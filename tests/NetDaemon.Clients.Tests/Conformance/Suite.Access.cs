using NetDaemon.Clients.Tests.Drivers;
using NetDaemon.Testing;
using NetDaemon.V1;

namespace NetDaemon.Clients.Tests.Conformance;

public abstract partial class Suite
{
    [Fact]
    public async Task A_token_and_a_certificate_go_with_every_kind_of_call_and_refusals_are_final()
    {
        var library = Library;
        using var folder = new TemporaryFolder();
        var authority = new Authority(folder, "root");
        var (own, member) = (authority.Issue("daemon"), new Authority(folder, "branch", authority).Issue("member"));
        await using var daemon = await DaemonProcess.StartAsync(
            "--tokens", folder.Write("tokens", "secret admin net\n"), "--tls-cert", own.Certificate!,
            "--tls-key", own.Key!, "--tls-client-ca", authority.File);
        using var admitted = DriveAs(member with { Token = "secret" });
        using var bare = DriveAs(new Identity("secret", authority.File));
        using var doubting = DriveAs(new Identity("secret", new Authority(folder, "another").File), patience: 0);
        var tree = Make.Capacitated("t", 4, "hub");

        await CreateAsync(admitted, "net");
        await admitted.ApplyAsync("net", Make.Join("hub"), tree);
        var next = admitted.Watch(new WatchRequest { Network = "net" });
        var computed = await admitted.CallAsync(
            new ComputeTreeRequest { Network = "net", Spec = tree.CreateTree }, ComputeTreeResponse.Parser);

        Assert.Equal((1UL, 1UL), ((await next()).Revision, computed.Revision));
        Assert.Equal("PermissionDenied", await KindOfAsync(CreateAsync(admitted, "other")));
        Assert.Equal("Unauthenticated", await KindOfAsync(bare.ApplyAsync("net", Leaf(1))));
        Assert.Equal("Unavailable", await KindOfAsync(CreateAsync(doubting, "net")));

        folder.Write("tokens", "# nobody\n");
        await daemon.SignalAsync("HUP");
        Assert.Equal("Unauthenticated", await KindOfAsync(next()));
        Assert.Equal("Unauthenticated", await KindOfAsync(admitted.ApplyAsync("net", Leaf(1))));

        Driver DriveAs(Identity identity, int patience = 600) =>
            new(library, new DriverOptions(patience, NoSilence, Window, [daemon.Address]) { Identity = identity });

        static Task CreateAsync(Driver driver, string name) => driver.CallAsync(
            new CreateNetworkRequest { Network = new() { Name = name } }, CreateNetworkResponse.Parser);

        static async Task<string> KindOfAsync(Task call) =>
            (await Assert.ThrowsAsync<DriverException>(() => call)).Kind;
    }

    [Fact]
    public async Task A_token_also_travels_in_clear_text()
    {
        var library = Library;
        using var folder = new TemporaryFolder();
        await using var daemon = await DaemonProcess.StartAsync("--tokens", folder.Write("tokens", "secret admin\n"));
        using var driver = new Driver(
            library, new DriverOptions(600, NoSilence, Window, [daemon.Address]) { Identity = new("secret") });

        var created = await driver.CallAsync(
            new CreateNetworkRequest { Network = new() { Name = "net" } }, CreateNetworkResponse.Parser);

        Assert.Equal("net", created.Status.Network.Name);
    }
}
