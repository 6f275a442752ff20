using Etcdserverpb;
using Grpc.Net.Client;
using NetDaemon.LoadTest.Driving;
using NetDaemon.Testing;

namespace NetDaemon.Benchmarks.Comparison.Rivals;

/// <summary>One member of etcd with its default settings, which holds a key for each node of the mesh.</summary>
internal sealed class EtcdRival(EtcdProcess etcd, Settings settings) : Rival("etcd", settings)
{
    private const int PutsInTransaction = 128;

    protected override Uri Address => new(etcd.Urls);

    protected override int ProcessId => etcd.Members[0].Id;

    /// <summary>Null where etcd is left out.</summary>
    /// <param name="rebuilding">How many of the watchers also decode the events, and keep the nodes.</param>
    public static async Task<EtcdRival?> StartAsync(Settings settings, int watchers = 0, int rebuilding = 0) =>
        settings.WithEtcd ? await LaunchAsync(settings, watchers, rebuilding) : null;

    protected override ValueTask StopAsync() => etcd.DisposeAsync();

    private static async Task<EtcdRival> LaunchAsync(Settings settings, int watchers, int rebuilding) =>
        await SetUpAsync(new EtcdRival(await EtcdProcess.StartAsync(), settings), async etcd =>
        {
            var revision = await etcd.LoadAsync(settings);
            var lane = new EtcdLane(etcd.Rig, etcd.Peers.Own(), settings.Mesh.Events);
            etcd.Rig.Lanes.Add(lane);
            etcd.Rig.Meter.Subscribers = watchers;
            await etcd.Rig.WaitAsync(Task.WhenAll(Enumerable.Range(0, watchers).Select(number =>
            {
                var watcher = new EtcdWatcher(new Follower(lane), revision, number < rebuilding);
                etcd.Rig.Keep(ending => watcher.WatchAsync(etcd.Peers.ForStream(), ending));
                return watcher.Ready;
            })), "a watch");
        });

    private async Task<long> LoadAsync(Settings given)
    {
        using var channel = GrpcChannel.ForAddress(Address);
        var (store, revision) = (new KV.KVClient(channel), 0L);
        foreach (var joins in given.Mesh.Setup.Where(change => change.Join is not null).Chunk(PutsInTransaction))
        {
            var puts = joins.Select(join => new RequestOp { RequestPut = EtcdLane.PutOf(join) });
            var answer = await store.TxnAsync(new() { Success = { puts } }, cancellationToken: given.Cancellation);
            revision = answer.Header.Revision;
        }

        return revision;
    }
}
