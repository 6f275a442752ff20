using Google.Protobuf;
using NetDaemon.Storage.Etcd;
using NetDaemon.Testing;

namespace NetDaemon.Storage.Tests;

public sealed partial class EtcdJournalTests(SharedEtcd etcd) : JournalTests, IClassFixture<SharedEtcd>
{
    private readonly string _prefix = Values.NewId();

    [Theory]
    [InlineData("format", "3", "has format version 3, and this release reads versions 1 to 2")]
    [InlineData("watched/log/h/00000000000000000004", "rubbish and more", "00004 fails its checksum")]
    [InlineData("watched/log/h/00000000000000000004", null, "revision 3 of network n is missing")]
    [InlineData("watched/log/h/00000000000000000006", null, "revision 5 of network n is missing")]
    [InlineData("watched/networks/h", "x", "networks/h fails its checksum")]
    [InlineData("heads/h", null, "heads/h is missing")]
    [InlineData("watched/networks/h", null, "networks/h is missing")]
    [InlineData("snapshots/", null, "/00000000000000000000 is missing")]
    public async Task Damaged_or_newer_data_is_refused_by_name(string key, string? value, string message)
    {
        await FillAsync();
        using var journal = Open();
        key = $"{_prefix}:{key}";
        await journal.Store.Etcd.RunAsync(
            value is null ? Ops.Delete(key, key.EndsWith('/') ? Keys.End(key) : "") : Ops.Put(key, Ops.Text(value)));

        Assert.Contains(message, Assert.Throws<JournalException>(() =>
            journal.ReadSnapshot(journal.ReadNetworks()[0]).Count() + journal.ReadCommits("h").Count()).Message);
    }

    [Theory]
    [InlineData("append", 6, "Revision 6 does not follow revision 6.")]
    [InlineData("append", 8, "Revision 8 does not follow revision 6.")]
    [InlineData("gap", 7, "refuses revision 9 in the place of 8.")]
    [InlineData("replace", 8, "Revision 8 does not follow revision 6.")]
    [InlineData("snapshot", 7, "is ahead of the log, which ends at 6.")]
    [InlineData("snapshot", 3, "cannot replace that of revision 4.")]
    public async Task What_does_not_follow_the_log_is_refused_and_changes_nothing(
        string write, ulong revision, string message)
    {
        await FillAsync();
        using var journal = (EtcdJournal)await OpenAsync();

        var refusal = await Assert.ThrowsAsync<JournalException>(() => write switch
        {
            "append" => journal.AppendAsync("h", revision, [[0]]),
            "gap" => journal.AppendAsync("h", revision, [Encoded(revision), Encoded(revision + 2)]),
            "replace" => journal.ReplaceAsync("h", revision, [[0]]),
            _ => journal.SaveSnapshotAsync("h", revision, [[0]]),
        });

        Assert.Contains(message, refusal.Message);
        Assert.Equal([1, 2, 3, 4, 5, 6], journal.ReadCommits("h").Select(commit => (int)commit.Commit.Single()));
        Assert.Equal([[7], [8, 9]], journal.ReadSnapshot(journal.ReadNetworks()[0]));

        static byte[] Encoded(ulong revision) => new V1.Commit { Revision = revision }.ToByteArray();
    }

    [Fact]
    public async Task A_former_owner_can_write_nothing()
    {
        await FillAsync();
        using var former = await OpenAsync();
        using var owner = await OpenAsync();

        await Assert.ThrowsAsync<JournalException>(() => former.SaveSnapshotAsync("h", 6, [[0]]));
        await Assert.ThrowsAsync<JournalException>(() => former.AppendAsync("h", 7, [[0]]));
        await owner.AppendAsync("h", 7, [[7]]);

        Assert.Equal([1, 2, 3, 4, 5, 6, 7], owner.ReadCommits("h").Select(commit => (int)commit.Commit.Single()));
        Assert.Equal(4UL, owner.ReadNetworks()[0].SnapshotRevision);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task An_append_whose_answer_is_lost_is_looked_up_even_under_a_new_owner(bool changesHands)
    {
        await FillAsync();
        using var proxy = new EtcdProxy(etcd.Process.Urls);
        using var writer = Open(proxy.Url);
        using var other = Open();
        await TakeOverAsync(writer);

        proxy.HoldAnswers();
        var appending = writer.AppendAsync("h", 7, [[7]]);
        await Eventually.HoldsAsync(async () => (await other.Catalog.FindAsync("h"))!.Head.Revision == 7);
        writer.Store.Etcd.Drop(writer.Store.Etcd.Connection);
        await (changesHands ? TakeOverAsync(other) : Task.CompletedTask);
        await (changesHands ? other.AppendAsync("h", 8, [[8]]) : Task.CompletedTask);
        proxy.Resume();

        await appending;
        await (changesHands ? Task.CompletedTask : writer.AppendAsync("h", 8, [[8]]));
        Assert.Equal([1, 2, 3, 4, 5, 6, 7, 8], other.ReadCommits("h").Select(commit => (int)commit.Commit.Single()));
    }

    [Fact]
    public async Task An_append_that_arrives_late_does_not_take_the_new_owners_commit_for_its_own()
    {
        await FillAsync();
        using var proxy = new EtcdProxy(etcd.Process.Urls);
        using var former = Open(proxy.Url);
        await TakeOverAsync(former);

        proxy.HoldRequests();
        var late = former.AppendAsync("h", 7, [[0]]);
        using var owner = await OpenAsync();
        await owner.AppendAsync("h", 7, [[7]]);
        proxy.Resume();

        await Assert.ThrowsAsync<JournalException>(() => late);
        Assert.Equal([7], owner.ReadCommits("h").Last().Commit);
    }

    [Fact]
    public async Task A_load_is_swept_only_once_its_loader_has_gone_and_a_deletion_leaves_nothing()
    {
        await FillAsync();
        using var sweeper = Open();
        using var patient = Open();
        using (var gone = Open())
        {
            await patient.SaveSnapshotAsync("kept", 1, [[1]]);
            await gone.SaveSnapshotAsync("lost", 1, [[2]]);
        }

        await Eventually.HoldsAsync(async () =>
        {
            await sweeper.SweepAsync();
            return !KeysOf(sweeper).Exists(key => key.Contains("lost"));
        });
        await patient.CreateAsync(new() { History = "kept", Network = new() { Name = "kept" } });
        await sweeper.DeleteAsync("h");

        Assert.Equal([[1]], sweeper.ReadSnapshot(sweeper.ReadNetworks().Single()));
        await sweeper.DeleteAsync("kept");
        Assert.Equal(["format", "watched/clock"], KeysOf(sweeper).Where(key => !key.Contains("members/")));
    }

    [Fact]
    public async Task A_trim_that_overtakes_a_reader_is_no_damage()
    {
        using var journal = Open();
        await journal.CreateAsync(Header);
        for (var revision = 1UL; revision <= 20; revision++)
        {
            await journal.AppendAsync("h", revision, [[0]]);
        }

        await journal.SaveSnapshotAsync("h", 18, [[0]]);

        List<ulong> read = [];
        foreach (var (revision, _) in journal.ReadCommits("h"))
        {
            await (revision == 1 ? journal.TrimAsync("h", 17) : Task.CompletedTask);
            read.Add(revision);
        }

        Assert.Equal([18, 19, 20], read.Where(revision => revision > 16));
    }

    [Fact]
    public async Task A_long_range_is_read_and_deleted_in_pages()
    {
        using var journal = Open();
        var (client, folder) = (journal.Store.Etcd, $"{_prefix}:many/");
        await Task.WhenAll(Enumerable.Range(0, 10_000).Chunk(100).Select(numbers =>
            client.RunAsync([.. numbers.Select(number => Ops.Put(Keys.At(folder, (ulong)number), Ops.Text("")))])));

        await client.DeleteNumberedAsync(folder, Keys.At(folder, 9000));

        Assert.Equal(
            Enumerable.Range(9000, 1000),
            client.ReadFolder(folder).Select(pair => (int)Keys.NumberIn(folder, pair.Key)));
    }

    [Fact]
    public async Task Members_that_are_dead_or_silent_from_the_start_are_passed_over()
    {
        using var silent = new EtcdProxy(etcd.Process.Urls);
        silent.Silence();
        await FillAsync();

        using var journal = Open($"http://127.0.0.1:{EtcdMember.FreePort()}", etcd.Process.Urls, silent.Url);
        for (var turn = 0; turn < 2; turn++)
        {
            Assert.Single(journal.ReadNetworks());
            journal.Store.Etcd.Drop(journal.Store.Etcd.Connection);
        }
    }

    internal override async Task<IJournal> OpenAsync()
    {
        var journal = Open();
        await TakeOverAsync(journal);
        return journal;
    }

    internal override async Task TakeOverAsync(IJournal journal)
    {
        var heir = (EtcdJournal)journal;
        if (await heir.Catalog.FindAsync("h") is { } listing)
        {
            await heir.Catalog.TransferAsync(listing, heir.Store.Self, ("nobody", 0));
            heir.Assume(heir.Read("h"));
            return;
        }

        await Eventually.HoldsAsync(async () =>
        {
            await heir.SweepAsync();
            return !KeysOf(heir).Contains("watched/loose/h");
        });
    }

    private EtcdJournal Open(params string[] urls) => new(
        new EtcdOptions([.. urls.DefaultIfEmpty(etcd.Process.Urls).Select(url => new Uri(url))])
        {
            Prefix = _prefix,
            LeaseSeconds = 60,
            History = null,
        });

    private List<string> KeysOf(EtcdJournal journal) =>
        [.. journal.Store.Etcd.Read($"{_prefix}:", $"{_prefix};")
            .Select(pair => pair.Key.ToStringUtf8().Split(':')[1])];
}
