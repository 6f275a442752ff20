using System.Globalization;
using Etcdserverpb;
using Google.Protobuf;
using Mvccpb;
using Member = NetDaemon.Storage.V1.Member;

namespace NetDaemon.Storage.Etcd;

/// <summary>
/// The format version of the keys in etcd. It rises only while every member reads the new one. For any thread.
/// </summary>
/// <remarks>
/// Release 0.2.0 checks the version only as it starts, so one that was starting, frozen or cut off can still become a
/// member afterwards. Two things make it harmless. It cannot decode the fence, which lies among the networks, so its
/// feed stops there for good: it is never ready again, and takes up no network. And it cannot open the entries and
/// records that are written later, so a read that it had begun installs none of them.
/// </remarks>
internal sealed class ClusterFormat(EtcdClient etcd, Keys keys, GroupCommitter committer)
{
    private readonly Lock _lock = new();
    private volatile int _version = FormatVersions.First;
    private volatile bool _isChecked;

    /// <summary>The highest that was read so far.</summary>
    public int Version => _version;

    /// <summary>Marks an unused prefix with the first version, and refuses one that is unknown.</summary>
    public async Task CheckAsync()
    {
        if (!_isChecked)
        {
            Note((await etcd.RunAsync(Ops.Get(keys.Format))).Found() ?? await MarkAsync());
            _isChecked = true;
        }
    }

    /// <summary>Takes in a reading of the version's key, and refuses a version that is unknown.</summary>
    public void Note(KeyValue? found)
    {
        if (found?.Value.ToStringUtf8() is not { } text)
        {
            return;
        }

        if (!int.TryParse(text, CultureInfo.InvariantCulture, out var version) || !FormatVersions.IsKnown(version))
        {
            throw new JournalException($"{keys.Format} in etcd {FormatVersions.Refusal(text)}") { IsRefusal = true };
        }

        lock (_lock)
        {
            _version = Math.Max(_version, version);
        }
    }

    /// <summary>For entries and records, which lead to all that a network holds.</summary>
    public ByteString Seal(IMessage message) => Values.Seal(message, Version);

    /// <summary>Throws where a member keeps the version from rising so far. It changes nothing.</summary>
    /// <returns>The revision of etcd at which it looked.</returns>
    public async Task<long> RequireReadersAsync(int version)
    {
        var found = await etcd.RunAsync(Ops.Get(keys.Format), Ops.Get(keys.Members, Keys.End(keys.Members)));
        Note(found.Found());
        var older = found.Responses[1].ResponseRange.Kvs
            .Select(pair => new Peer(Keys.NameIn(keys.Members, pair.Key), pair.TryOpen(Member.Parser) ?? new(), 0))
            .Where(peer => peer.FormatVersion < version).ToList();
        return version <= Version || older.Count == 0 ? found.Header.Revision : throw new JournalException(
            $"This needs format version {version} in etcd, which an older release in the cluster does not read: "
            + $"{string.Join(", ", older.Select(peer => peer.Description))}. Upgrade or stop "
            + $"{(older.Count == 1 ? "it" : "them")}, and try again.")
        { IsRefusal = true, NeedsUpgrade = true };
    }

    public async Task RaiseAsync(int version)
    {
        while (version > Version && await RequireReadersAsync(version) is var readAt && version > Version)
        {
            // It fails if a member has come since, or the version has changed. The next reading tells how it went.
            await committer.CommitAsync(new TxnRequest
            {
                Compare =
                {
                    Ops.NoneWasPutAfter(keys.Members, Keys.End(keys.Members), readAt),
                    Ops.NoneWasPutAfter(keys.Format, "", readAt),
                },
                Success = { Ops.Put(keys.Format, TextOf(version)), Ops.Put(keys.Fence, Values.Undecodable) },
            }, keys.Format);
        }
    }

    private static ByteString TextOf(int version) => Ops.Text(version.ToString(CultureInfo.InvariantCulture));

    private async Task<KeyValue?> MarkAsync()
    {
        var answer = await etcd.TxnAsync(new TxnRequest
        {
            Compare = { Ops.Absent(keys.Format) },
            Success =
            {
                Ops.Put(keys.Format, TextOf(FormatVersions.First)),
                Ops.Put(keys.Clock, ByteString.Empty),
                Ops.Get(keys.Format),
            },
            Failure = { Ops.Get(keys.Format) },
        });
        return answer.Found(answer.Responses.Count - 1);
    }
}
