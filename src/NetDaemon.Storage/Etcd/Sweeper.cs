using Etcdserverpb;
using Google.Protobuf;

namespace NetDaemon.Storage.Etcd;

/// <summary>Deletes what belongs to no network: what a deletion left, and loads that were given up.</summary>
internal sealed class Sweeper(Store store)
{
    private const int MostAtOnce = 1000;

    private readonly Keys _keys = store.Keys;
    private HashSet<string> _suspects = [];

    /// <summary>
    /// Looks once. A history goes when it is abandoned at two looks in a row, which gives a member whose lease has
    /// just lapsed the time to come back. One call at a time.
    /// </summary>
    /// <param name="isLoadingHere">Whether this process is still loading a history.</param>
    public async Task LookAsync(Func<string, bool> isLoadingHere)
    {
        var found = await store.Etcd.RunAsync(
            Ops.Get(_keys.Loose, Keys.End(_keys.Loose), MostAtOnce), Ops.Get(_keys.Members, Keys.End(_keys.Members)));
        var members = found.Responses[1].ResponseRange.Kvs
            .Select(pair => Keys.NameIn(_keys.Members, pair.Key)).ToHashSet();
        (var earlier, _suspects) = (_suspects, []);
        foreach (var pair in found.Responses[0].ResponseRange.Kvs)
        {
            var (history, loader) = (Keys.NameIn(_keys.Loose, pair.Key), pair.Value.ToStringUtf8());
            var isAbandoned = loader == store.Self ? !isLoadingHere(history) : !members.Contains(loader);
            if (isAbandoned && _suspects.Add(history) && earlier.Contains(history))
            {
                await SweepAsync(history, loader);
            }
        }
    }

    /// <summary>Deletes a history that is rubbish, or that this loader holds. It leaves a network alone.</summary>
    public async Task SweepAsync(string history, string loader)
    {
        var key = Keys.In(_keys.Loose, history);
        try
        {
            await MarkAndDeleteAsync(history, key, loader);
        }
        catch (JournalException refusal) when (refusal.IsNoSpace())
        {
            // The put that fills etcd is refused and yet applied, so the mark may be there.
            await EraseAsync(history, Ops.Holds(key, Ops.Text(loader)), key);
            await EraseAsync(history, Ops.Holds(key, ByteString.Empty), key);
        }
    }

    /// <summary>
    /// Deletes some keys and all of a history's data in one transaction without a put, which is all that a full etcd
    /// takes. The clock cannot be moved then, so it is deleted, and every feed reads the listings again.
    /// </summary>
    public Task EraseAsync(string history, Compare condition, params string[] keys)
    {
        return store.Etcd.TxnAsync(new TxnRequest
        {
            Compare = { condition },
            Success =
            {
                keys.Append(_keys.Clock).Select(key => Ops.Delete(key)),
                _keys.DataFolders(history).Select(folder => Ops.Delete(folder, Keys.End(folder))),
            },
        });
    }

    private async Task MarkAndDeleteAsync(string history, string key, string loader)
    {
        // Once it is marked as rubbish, its loader can neither add to it nor create the network.
        var answer = await store.Committer.CommitAsync(new TxnRequest
        {
            Compare = { Ops.Holds(key, Ops.Text(loader)) },
            Success = { Ops.Put(key, ByteString.Empty) },
            Failure = { Ops.Get(key) },
        }, history);
        if (answer.Succeeded || answer.Found() is { Value.IsEmpty: true })
        {
            await Task.WhenAll(
                new CommitLog(store).TrimAsync(history, null), new Snapshots(store).DeleteAsync(history));
            await store.Etcd.RunAsync(Ops.Delete(key));
        }
    }
}
