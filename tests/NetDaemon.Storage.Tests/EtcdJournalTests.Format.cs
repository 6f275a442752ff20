using System.Buffers.Binary;
using System.IO.Hashing;
using Google.Protobuf;
using Mvccpb;
using NetDaemon.Storage.Etcd;
using NetDaemon.Storage.V1;

namespace NetDaemon.Storage.Tests;

public sealed partial class EtcdJournalTests
{
    [Fact]
    public async Task A_member_of_an_older_release_keeps_the_format_version_from_rising()
    {
        using var journal = Open();
        await journal.CheckFormatAsync();
        await journal.MemberLease.JoinAsync();
        var old = Keys.In(journal.Store.Keys.Members, "old");
        await journal.Store.Etcd.RunAsync(Ops.Put(old, new Member { Address = "http://old:7411" }));

        var refusal = await Assert.ThrowsAsync<JournalException>(() => journal.RaiseFormatAsync(2));

        Assert.Matches(@"read: member old at http://old:7411 \(format version 1\)\. Upgrade", refusal.Message);
        Assert.Equal((true, 1), (refusal.NeedsUpgrade, journal.FormatVersion));
        await journal.Store.Etcd.RunAsync(Ops.Delete(old));
        await journal.RaiseFormatAsync(2);
        Assert.Equal(2, journal.FormatVersion);
    }

    [Fact]
    public async Task The_format_version_never_rises_after_an_older_member_has_come()
    {
        using var journal = Open();
        var (store, old) = (journal.Store, Keys.In(journal.Store.Keys.Members, "old"));
        await journal.CheckFormatAsync();
        for (var round = 0; round < 20; round++)
        {
            await store.Etcd.RunAsync(Ops.Delete(old), Ops.Put(store.Keys.Format, Ops.Text("1")));
            var raising = new ClusterFormat(store.Etcd, store.Keys, store.Committer).RaiseAsync(2);
            var joinedAt = (await store.Etcd.RunAsync(Ops.Put(old, new Member()))).Header.Revision;
            await Task.WhenAny(raising);

            var format = (await store.Etcd.RunAsync(Ops.Get(store.Keys.Format))).Found()!;

            Assert.Equal(raising.IsCompletedSuccessfully ? "2" : "1", format.Value.ToStringUtf8());
            Assert.True(format.ModRevision < joinedAt);
        }
    }

    [Fact]
    public async Task Release_0_2_0_can_neither_list_the_networks_nor_open_what_is_written_at_version_2()
    {
        await FillAsync();
        using var journal = (EtcdJournal)await OpenAsync();
        using var follower = new Follower(Open());
        await follower.PassAsync();
        var (etcd, keys) = (journal.Store.Etcd, journal.Store.Keys);
        Assert.All(etcd.ReadFolder(keys.Networks).Concat(etcd.ReadFolder(keys.Log("h"))), pair =>
            Assert.True(OpensAtOne(pair)));

        await journal.RaiseFormatAsync(2);
        await journal.AppendAsync("h", 7, [[7]]);
        await journal.SaveSnapshotAsync("h", 7, [[1]]);

        var (fence, entry) = etcd.ReadFolder(keys.Networks).ToList() is [var a, var b] ? (a, b) : default;
        Assert.Equal((true, false), (OpensAtOne(fence), OpensAtOne(entry)));
        Assert.Throws<InvalidProtocolBufferException>(() => Entry.Parser.ParseFrom(fence.Value.Span[8..]));
        Assert.False(OpensAtOne(etcd.ReadFolder(keys.Log("h")).Last()));
        Assert.StartsWith("h at 7", (await follower.PassAsync())[^1]);

        static bool OpensAtOne(KeyValue pair) =>
            BinaryPrimitives.ReadUInt64LittleEndian(pair.Value.Span) == XxHash3.HashToUInt64(pair.Value.Span[8..]);
    }
}
