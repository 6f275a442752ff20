using NetDaemon.Testing;
using NetDaemon.V1;

namespace NetDaemon.Clients.Tests.Conformance;

public abstract partial class Suite
{
    [Fact]
    public async Task A_writer_and_a_mirror_go_on_at_another_daemon_when_the_owner_is_killed()
    {
        Assert.SkipUnless(EtcdProcess.IsInstalled, EtcdProcess.Missing);
        _ = Library;
        await using var cluster = await DaemonCluster.StartAsync(daemons: 2, members: 1, proxied: false);
        _daemon = cluster.Daemons[0];
        await CreateHubAsync();
        var owner = await cluster.OwnerOfAsync(Network);
        _daemon = cluster.OtherThan(owner);
        using var lossy = new Proxy(() => owner.IsListening ? owner.Address : null);
        using var driver = Drive(addresses: [lossy.Address, _daemon.Address]);
        var next = driver.Watch(new WatchRequest { Network = Network });
        var mirrored = await next();
        await driver.ApplyAsync(Network);

        // The owner dies with a window of requests applied and unanswered, which its heir has to know again.
        lossy.LoseAnswers();
        var answers = Pipeline(driver, 3 * Window);
        await Eventually.HoldsAsync(async () => await RevisionAsync() >= 2 + Window);
        owner.Kill();
        lossy.Cut();

        await AssertAppliedOnceAsync(answers);
        Assert.Equal(Window, (await Task.WhenAll(answers)).Count(answer => answer.Duplicate));
        for (var revision = 2UL; revision <= 2 + (3 * Window); revision++)
        {
            mirrored = await next();
            Assert.Equal((revision, false), (mirrored.Revision, mirrored.Reset));
        }

        await AssertIsCurrentAsync(mirrored);
    }
}
