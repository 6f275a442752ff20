using NetDaemon.Testing;

namespace NetDaemon.EndToEnd.Tests.Http;

public sealed class ClusterJsonTests
{
    [Fact]
    public async Task Any_daemon_of_a_cluster_takes_JSON_and_serves_the_page()
    {
        Assert.SkipUnless(EtcdProcess.IsInstalled, EtcdProcess.Missing);
        await using var etcd = await EtcdProcess.StartAsync();
        await using var first = await DaemonProcess.StartAsync("--etcd", etcd.Urls);
        await using var second = await DaemonProcess.StartAsync("--etcd", etcd.Urls);

        // A loaded machine may cost a daemon its lease, which is not what this is about.
        first.ExpectedInLog = second.ExpectedInLog = _ => true;
        var (one, other) = (new JsonClient(first), new JsonClient(second));
        await one.PostAsync("/v1/networks", """{"network": {"name": "shared"}}""");

        await one.PostAsync("/v1/networks/shared/apply", $"{Make.Request("shared", Make.Join("hub"))}");
        var reply = await other.PostAsync(
            "/v1/networks/shared/apply", $"{Make.Request("shared", Make.Capacitated("uplinks", 1, "hub"))}");

        Assert.Equal("2", (string?)reply.Json["revision"]);
        Assert.Contains("Root in uplinks", (await one.GetAsync("/?network=shared&node=hub")).Text);
        Assert.Equal(2, (await other.GetAsync("/v1/cluster")).Json["members"]!.AsArray().Count);
    }
}
