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
    public List<Listing> ReadAll(long revision)
    {
        var (entries, owners, heads) = (ByHistory(_keys.Networks), ByHistory(_keys.Owners), ByHistory(_keys.Heads));
        entries.Remove(Keys.NameIn(_keys.Networks, Ops.Text(_keys.Fence)));
        return [.. entries.Keys.Union(heads.Keys).Select(history => ListingOf(
            history,
            entries.GetValueOrDefault(history),
            owners.GetValueOrDefault(history),
            heads.GetValueOrDefault(history)))];

        Dictionary<string, KeyValue> ByHistory(string folder) =>
            store.Etcd.ReadFolder(folder, revision).ToDictionary(pair => Keys.NameIn(folder, pair.Key));
    }

    public async Task<Listing?> FindAsync(string history)
    {
        var found = await store.Etcd.RunAsync([.. KeysOf(history).Select(key => Ops.Get(key))]);
        return (found.Found() ?? found.Found(2)) is null
            ? null
            : ListingOf(history, found.Found(), found.Found(1), found.Found(2));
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
                KeysOf(history).Zip(
                    [store.Format.Seal(listing.Entry), Values.Seal(listing.Owner), Values.Seal(listing.Head)],
                    (key, value) => Ops.Put(key, value)),
                Ops.Put(name, Ops.Text(history)),
                Ops.Delete(Keys.In(_keys.Loose, history)),
            },
            Failure = { Ops.Get(name) },
        }, history, name);
        return answer.Succeeded || history == (answer.Found()?.Value.ToStringUtf8()
            ?? throw new JournalException("The network was given up while this daemon was out of touch with etcd."));
    }

    /// <summary>Takes a network away at once, and leaves its commits and snapshots to the sweeper.</summary>
    public async Task DeleteAsync(Listing listing)
    {
        var (history, name) = (listing.History, _keys.Name(listing.Name));
        var isNamed = Ops.Holds(name, Ops.Text(history));
        string[] keys = [.. KeysOf(history), name];
        try
        {
            await store.Committer.CommitAsync(new TxnRequest
            {
                Compare = { isNamed },
                Success =
                {
                    keys.Select(key => Ops.Delete(key)), Ops.Put(Keys.In(_keys.Loose, history), ByteString.Empty),
                },
            }, history, name);
        }
        catch (JournalException refusal) when (refusal.IsNoSpace())
        {
            await new Sweeper(store).EraseAsync(history, isNamed, keys);
        }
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

    private Listing ListingOf(string history, KeyValue? entry, KeyValue? owner, KeyValue? head)
    {
        try
        {
            return entry is null || owner is null || head is null
                ? throw Values.Damaged($"{KeysOf(history)[entry is null ? 0 : owner is null ? 1 : 2]} is missing")
                : new(entry.Open(Entry.Parser), owner.Open(Owner.Parser), head.Open(Head.Parser));
        }
        catch (JournalException damage)
        {
            return Listing.Damaged(
                history, entry.TryOpen(Entry.Parser)?.Header.Network.Name ?? NameOf(history), damage.Message);
        }
    }

    private string NameOf(string history) => store.Etcd.ReadFolder(_keys.Names)
        .Where(pair => pair.Value.ToStringUtf8() == history).Select(pair => Keys.NameIn(_keys.Names, pair.Key))
        .FirstOrDefault(history);

    private string[] KeysOf(string history) =>
        [Keys.In(_keys.Networks, history), Keys.In(_keys.Owners, history), Keys.In(_keys.Heads, history)];
}
