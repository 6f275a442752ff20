using Etcdserverpb;
using Google.Protobuf;
using Mvccpb;
using NetDaemon.Storage.V1;

namespace NetDaemon.Storage.Etcd;

/// <summary>Which networks there are, and who owns each.</summary>
internal sealed class Catalog(Store store)
{
    private readonly Keys _keys = store.Keys;

    /// <summary>Every network as it was at one revision of etcd. Damage to one hides no other.</summary>
    public List<Listing> ReadAll(long revision, Action<JournalException> damaged)
    {
        var (owners, heads) = (ByHistory(_keys.Owners), ByHistory(_keys.Heads));
        List<Listing> listings = [];
        foreach (var (history, entry) in ByHistory(_keys.Networks))
        {
            try
            {
                listings.Add(ListingOf(entry, owners.GetValueOrDefault(history), heads.GetValueOrDefault(history)));
            }
            catch (JournalException damage)
            {
                damaged(damage);
            }
        }

        return listings;

        Dictionary<string, KeyValue> ByHistory(string folder) =>
            store.Etcd.ReadFolder(folder, revision).ToDictionary(pair => Keys.NameIn(folder, pair.Key));
    }

    public async Task<Listing?> FindAsync(string history)
    {
        var found = await store.Etcd.RunAsync([.. KeysOf(history).Select(key => Ops.Get(key))]);
        return found.Found() is { } entry ? ListingOf(entry, found.Found(1), found.Found(2)) : null;
    }

    /// <summary>Holds while a history is this member's to load and create.</summary>
    public Compare IsReserved(string history) => Ops.Holds(Keys.In(_keys.Loose, history), Ops.Text(store.Self));

    /// <summary>Comes before a creation, which uses it up: so one that arrives late cannot undo a deletion.</summary>
    public async Task ReserveAsync(string history)
    {
        var key = Keys.In(_keys.Loose, history);
        var answer = await store.Committer.CommitAsync(new TxnRequest
        {
            Compare = { Ops.Absent(key), Ops.Absent(Keys.In(_keys.Networks, history)) },
            Success = { Ops.Put(key, Ops.Text(store.Self)) },
            Failure = { Ops.Get(key) },
        }, history);
        if (!answer.Succeeded && answer.Found()?.Value.ToStringUtf8() != store.Self)
        {
            throw Tenure.Ended();
        }
    }

    /// <summary>False where the name is taken.</summary>
    public async Task<bool> TryCreateAsync(Listing listing)
    {
        var (history, name) = (listing.History, _keys.Name(listing.Name));
        var answer = await store.Committer.CommitAsync(new TxnRequest
        {
            Compare = { Ops.Absent(name), IsReserved(history) },
            Success =
            {
                KeysOf(history).Zip<string, IMessage, RequestOp>(
                    [listing.Entry, listing.Owner, listing.Head], (key, value) => Ops.Put(key, value)),
                Ops.Put(name, Ops.Text(history)),
                Ops.Delete(Keys.In(_keys.Loose, history)),
            },
            Failure = { Ops.Get(name) },
        }, history, name);
        return answer.Succeeded || history == (answer.Found()?.Value.ToStringUtf8()
            ?? throw new JournalException("The network was given up while this daemon was out of touch with etcd."));
    }

    /// <summary>Takes a network away at once, and leaves its commits and snapshots to the sweeper.</summary>
    public Task DeleteAsync(Listing listing)
    {
        var (history, name) = (listing.History, _keys.Name(listing.Name));
        return store.Committer.CommitAsync(new TxnRequest
        {
            Compare = { Ops.Holds(name, Ops.Text(history)) },
            Success =
            {
                KeysOf(history).Append(name).Select(key => Ops.Delete(key)),
                Ops.Put(Keys.In(_keys.Loose, history), ByteString.Empty),
            },
        }, history, name);
    }

    /// <summary>
    /// Begins a new tenure, unless the owner has changed since the listing, or the member since it was read.
    /// </summary>
    /// <param name="asRead">The member that the decision rests on, and when it was put: 0 if it is absent.</param>
    public Task TransferAsync(Listing listing, string to, (string Member, long PutAt) asRead)
    {
        var key = Keys.In(_keys.Owners, listing.History);
        return store.Committer.CommitAsync(new TxnRequest
        {
            Compare =
            {
                Ops.Holds(key, listing.Owner), Ops.WasPutAt(Keys.In(_keys.Members, asRead.Member), asRead.PutAt),
            },
            Success = { Ops.Put(key, new Owner { Member = to, Tenure = Values.NewId() }) },
        }, listing.History);
    }

    private static Listing ListingOf(KeyValue entry, KeyValue? owner, KeyValue? head) => owner is null || head is null
        ? throw Values.Damaged($"{entry.Key.ToStringUtf8()} lacks its owner or its head")
        : new(entry.Open(Entry.Parser), owner.Open(Owner.Parser), head.Open(Head.Parser));

    private string[] KeysOf(string history) =>
        [Keys.In(_keys.Networks, history), Keys.In(_keys.Owners, history), Keys.In(_keys.Heads, history)];
}
