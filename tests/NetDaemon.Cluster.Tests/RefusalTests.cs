using NetDaemon.Testing;

namespace NetDaemon.Cluster.Tests;

/// <summary>A real daemon on a real etcd, with a stand-in between them that refuses some calls.</summary>
public sealed class RefusalTests
{
    public RefusalTests() => Assert.SkipUnless(EtcdProcess.IsInstalled, EtcdProcess.Missing);

    [Fact]
    public async Task A_compaction_that_is_denied_is_logged_once_counted_and_shown_until_the_role_is_given()
    {
        await using var etcd = await EtcdProcess.StartAsync();
        await using var standIn = new RefusingEtcd(etcd.Urls);
        standIn.Refusal = method => method == "Compact" ? RefusingEtcd.Denied : null;
        await standIn.StartAsync();
        await using var daemon = await StartAsync(standIn.Url);

        await daemon.UntilReadinessAsync("200 Degraded", "root role");
        await Eventually.HoldsAsync(async () =>
            (await daemon.GetAsync("/metrics")).Contains("netd_background_failures_total{task=\"compaction\"} 2"));

        Assert.Contains("permission denied", Assert.Single(daemon.Log, line => line.Contains("compaction failed")));
        Assert.Matches("^Serving .*root role", await daemon.GrpcHealthAsync());
        standIn.Refusal = _ => null;
        await daemon.UntilReadinessAsync("200 Healthy");
    }

    [Fact]
    public async Task A_daemon_leaves_a_learner_whichever_call_meets_it()
    {
        await using var etcd = await EtcdProcess.StartAsync();
        await using RefusingEtcd one = new(etcd.Urls), other = new(etcd.Urls);
        await Task.WhenAll(one.StartAsync(), other.StartAsync());
        await using var daemon = await StartAsync($"{one.Url},{other.Url}");
        await daemon.Client.CreateAsync("n");
        var revision = 0UL;

        // The daemon is at either member at first, and in each later round at the one that turns into a learner.
        foreach (var refused in (string[])["Txn", "LeaseKeepAlive"])
        {
            foreach (var (learner, voter) in new[] { (one, other), (other, one) })
            {
                var before = learner.Refused;
                voter.Refusal = _ => null;
                learner.Refusal = method => method == refused || method == "Watch" ? RefusingEtcd.Learner : null;
                await Eventually.HoldsAsync(() => Task.FromResult(revision == 0 || learner.Refused > before));

                Assert.Equal(++revision, (await daemon.Client.ApplyAsync("n")).Revision);
                Assert.Equal(revision, (await daemon.Client.StatusAsync("n")).Cursor.Revision);
            }
        }

        await daemon.UntilLoggedAsync("rpc not supported for learner");
        Assert.DoesNotContain(daemon.Log, line => line.Contains("etcd refused"));
    }

    [Fact]
    public async Task A_watch_or_a_lease_that_is_refused_is_logged_and_readiness_names_the_refusal()
    {
        await using var etcd = await EtcdProcess.StartAsync();
        await using var standIn = new RefusingEtcd(etcd.Urls);
        standIn.Refusal = method => method is "Watch" or "LeaseKeepAlive" ? RefusingEtcd.Denied : null;
        await standIn.StartAsync();
        await using var daemon = await StartAsync(standIn.Url);

        await daemon.UntilLoggedAsync("watch failed: etcdserver: permission denied");
        await daemon.UntilLoggedAsync("lease failed: etcd refused: etcdserver: permission denied");
        standIn.Refusal = _ => RefusingEtcd.Denied;

        await daemon.UntilReadinessAsync("503", "permission denied");
        Assert.Matches("^NotServing .*permission denied", await daemon.GrpcHealthAsync());
        Assert.Single(daemon.Log, line => line.Contains("watch failed: etcdserver: permission denied"));
    }

    [Fact]
    public async Task A_daemon_that_cannot_learn_the_quota_says_so()
    {
        await using var etcd = await EtcdProcess.StartAsync();
        await using var standIn = new RefusingEtcd(etcd.Urls);
        standIn.Refusal = method => method == "Status" ? RefusingEtcd.Denied : null;
        await standIn.StartAsync();
        await using var daemon = await StartAsync(standIn.Url);

        await daemon.Client.CreateAsync("n");
        await daemon.Client.ApplyAsync("n", Enumerable.Range(0, 2000).Select(node => Make.Join($"{node:D200}")));

        await daemon.UntilLoggedAsync("etcd's quota is taken to be near");
    }

    private static Task<DaemonProcess> StartAsync(string urls) => DaemonProcess.StartAsync(
        daemon => daemon.ExpectedInLog = DaemonCluster.IsSignOfFault, "--etcd", urls, "--etcd-lease", "60");
}
