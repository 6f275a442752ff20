using System.Collections.Concurrent;
using Grpc.Core;
using NetDaemon.Server.Cluster.Forwarding;
using NetDaemon.Server.Common;
using NetDaemon.Server.Networks;
using NetDaemon.Storage;
using NetDaemon.Storage.Etcd;
using NetDaemon.Storage.V1;

namespace NetDaemon.Server.Cluster;

/// <summary>The networks of a cluster: a replica of each that etcd lists. They come and go as the feed says.</summary>
internal sealed class ClusterNetworks : INetworkStore, IFeedReader, IDisposable
{
    private static readonly TimeSpan CurrentFor = TimeSpan.FromSeconds(2);

    private readonly ConcurrentDictionary<string, Replica> _byHistory = new();
    private readonly ConcurrentDictionary<string, Replica> _byName = new();
    private readonly SemaphoreSlim _loading = new(16);

    public ClusterNetworks(HostContext context)
    {
        var journal = (EtcdJournal)context.Journal;
        Context = context;
        (Journal, Roster, Feed) = (journal, new Roster(journal.Store.Self, context), new Feed(journal, this));
        Barrier = new ReadBarrier(journal.Store, Feed, Roster.Update);
    }

    public HostContext Context { get; }

    public EtcdJournal Journal { get; }

    public Roster Roster { get; }

    public Feed Feed { get; }

    public ReadBarrier Barrier { get; }

    /// <summary>Set once the networks that were there at the start have been read.</summary>
    public TaskCompletionSource Loaded { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);

    public string Self => Journal.Store.Self;

    /// <summary>Whether it was in step with etcd's quorum a moment ago. That is a hint, and proves nothing.</summary>
    public bool IsCurrent => Barrier.Age < CurrentFor;

    public IEnumerable<Replica> Replicas => _byHistory.Select(entry => entry.Value);

    /// <summary>Calls need not wait for the start: each catches up with etcd, or gives up if etcd stays away.</summary>
    public Task Recovered => Task.CompletedTask;

    public IEnumerable<NetworkHost> Hosts => _byName.Values.Select(replica => replica.Host);

    public int Count => _byName.Count;

    public Replica? FindReplica(string name) => _byName.GetValueOrDefault(name);

    public NetworkHost? Find(string name) => FindReplica(name)?.Host;

    public IApplyRoute OpenRoute(ServerCallContext caller) => new ClusterRoute(this, new Forwarded(caller));

    public async Task CatchUpAsync(string? name, CancellationToken cancellation)
    {
        await Barrier.PassAsync(EtcdClient.Patience, cancellation);
        await (FindReplica(name ?? "")?.ReachListingAsync(cancellation) ?? Task.CompletedTask);
    }

    public async Task CatchUpAsync(Replica replica, CancellationToken cancellation)
    {
        await Barrier.PassAsync(EtcdClient.Patience, cancellation);
        await replica.ReachListingAsync(cancellation);
        if (!_byHistory.ContainsKey(replica.Header.History))
        {
            throw NetworkRejections.Deleted(replica.Name);
        }
    }

    /// <summary>Reading blocks, so it gets a thread; thousands of networks must not get one each at once.</summary>
    public async Task OnLoadingThreadAsync(Action read)
    {
        await _loading.WaitAsync();
        try
        {
            await OwnThread.Run(read);
        }
        finally
        {
            _loading.Release();
        }
    }

    public void Changed(Listing listing, Record? appended)
    {
        var known = _byHistory.GetValueOrDefault(listing.History);
        if (listing.Damage is null && known?.Listing.Damage is not null && !known.Header.Equals(listing.Entry.Header))
        {
            // Its keys were mended, and the replica was made without its true header.
            Deleted(listing.History);
            known = null;
        }

        if (known?.Listing.Owner.Member is var before && before != listing.Owner.Member)
        {
            Roster.Count(listing.Owner.Member, 1);
            Roster.Count(before ?? "", before is null ? 0 : -1);
        }

        var replica = known ?? new Replica(listing, this);
        replica.Follow(listing, appended);
        if (known is null)
        {
            _byName[listing.Name] = _byHistory[listing.History] = replica;
        }
    }

    public void Deleted(string history)
    {
        if (_byHistory.TryRemove(history, out var replica))
        {
            _byName.TryRemove(new(replica.Name, replica));
            Roster.Count(replica.Listing.Owner.Member, -1);
            _ = Task.Run(() => replica.CloseAsDeletedAsync(NetworkRejections.Deleted(replica.Name)));
        }
    }

    public void Rereading(string because) => Context.Logger.Reread(because);

    public void Dispose() => Roster.Dispose();

    public async Task DeleteAsync(NetworkHost host)
    {
        await Journal.DeleteAsync(host.Header.History);
        if (_byHistory.GetValueOrDefault(host.Header.History) is { } replica)
        {
            _byName.TryRemove(new(host.Name, replica));
        }
    }

    public async Task<NetworkHost> AddAsync(NetworkHeader header, Content? content)
    {
        string? owner = null;
        try
        {
            await ReserveAsync(header);
            await (content is null ? Task.CompletedTask : Journal.SaveSnapshotAsync(header.History, 1, content.Parts));
            _ = await Journal.TryCreateAsync(header, owner = Roster.CountForCandidate())
                ?? throw NetworkRejections.Taken(header.Network.Name);
            await Barrier.PassAsync(EtcdClient.Patience, CancellationToken.None);
            return _byHistory.GetValueOrDefault(header.History)?.Host
                ?? throw NetworkRejections.Deleted(header.Network.Name);
        }
        catch (Exception error) when (error is not JournalException)
        {
            // Until it is swept, it holds a place under the limit.
            await Journal.DiscardAsync(header.History);
            throw;
        }
        finally
        {
            // A creation whose answer was lost is not undone, since others may have written to the network by now.
            Journal.Abandon(header.History);
            Roster.Count(owner ?? "", owner is null ? 0 : -1);
        }
    }

    private async Task ReserveAsync(NetworkHeader header)
    {
        await Journal.ReserveAsync(header.History);
        await Barrier.PassAsync(EtcdClient.Patience, CancellationToken.None);
        if (_byName.ContainsKey(header.Network.Name))
        {
            throw NetworkRejections.Taken(header.Network.Name);
        }

        if (!Feed.Census.HasRoomFor(header.History, Context.Options.Networks))
        {
            throw NetworkRejections.TooMany(header.Network.Name, Context.Options.Networks);
        }
    }
}
