using NetDaemon.Engine.Snapshots;
using NetDaemon.Server.Publishing;
using NetDaemon.Storage.V1;
using NetDaemon.Testing;

namespace NetDaemon.Server.Tests;

public sealed class SubscribersTests
{
    [Fact]
    public async Task Every_subscriber_hears_of_the_last_commit_beside_one_that_always_has_more_to_do()
    {
        const ulong Last = 300;
        var subscribers = new Subscribers();
        var following = Task.WhenAll(Enumerable.Range(0, 500).Select(_ => FollowAsync()));
        var restless = Task.Run(async () =>
        {
            using var subscription = subscribers.Add(WatchFilter.Everything);
            while (!following.IsCompleted)
            {
                await subscription.WaitAsync();
            }
        });

        for (var revision = 1UL; revision <= Last; revision++)
        {
            subscribers.Announce(revision, revision, [new Commit { Revision = revision }]);
            await Task.Yield();
        }

        await Task.WhenAll(following, restless).WaitAsync(Netd.Patience);
        Assert.Equal(0, subscribers.Count);

        async Task FollowAsync()
        {
            using var subscription = subscribers.Add(WatchFilter.Everything);
            while (subscription.TakeNews().Head < Last)
            {
                await subscription.WaitAsync().ConfigureAwait(false);
            }
        }
    }
}
