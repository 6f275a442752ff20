using Google.Protobuf;
using NetDaemon.Server.Backups;
using NetDaemon.Storage;
using NetDaemon.Storage.Backups;
using NetDaemon.Storage.Sqlite;
using NetDaemon.Storage.V1;
using NetDaemon.Testing;
using static NetDaemon.Testing.Make;

namespace NetDaemon.EndToEnd.Tests.Backups;

public sealed class BackupFileTests
{
    private static readonly BackupRecord Start = new() { Start = new() { Time = new() } };
    private static readonly BackupRecord End = new() { End = new() };
    private static readonly BackupRecord[] Two = [Start, Network("a"), Part("x"), Network("b"), Part("y"), End];

    [Fact]
    public async Task Every_flipped_byte_and_every_truncation_is_refused()
    {
        var file = await FileOfAsync(Two);
        Assert.Equal([new("a", 1, 1, 0, 0, 1), new("b", 1, 1, 0, 0, 1)], Inspect(file));

        for (var index = 0; index < file.Length; index++)
        {
            byte[] flipped = [.. file[..index], (byte)(file[index] ^ (1 << (index % 8))), .. file[(index + 1)..]];
            Assert.Matches("^(The backup F is damaged|F is not a NetDaemon backup)", Refusal(flipped));
            Assert.Contains(index == 0 ? "it is empty" : "it is truncated", Refusal(file[..index]));
        }
    }

    [Fact]
    public async Task Other_faults_are_refused_by_name()
    {
        var blocks = await BackupFormat.EncodeAsync(Two.ToAsyncEnumerable(), FormatVersions.First).ToListAsync();
        var garbage = new BackupRecord { Part = ByteString.CopyFromUtf8("garbage") };
        var bareTree = new SnapshotPart { Events = { Join("x"), Capacitated("t", 1, "x") } };
        (byte[] File, string Cause)[] cases =
        [
            (await FileOfAsync(Two, version: 3), "has format version 3, and this release reads versions 1 to 2"),
            ([.. blocks.Where((_, index) => index is not (2 or 3)).SelectMany(block => block)], "fails its checksum"),
            ([.. await FileOfAsync(Two), 10], "more follows its end mark"),
            (await FileOfAsync([Start, Network("a"), Network("a"), End]), "holds network a twice"),
            (await FileOfAsync([Start, Part("x"), End]), "out of place"),
            (await FileOfAsync([Start, Network("a"), garbage, End]), "network a cannot be rebuilt"),
            (await FileOfAsync([Start, Network("a"), Part("x"), Part("x"), End]), "network a cannot be rebuilt"),
            (await FileOfAsync([Start, Network("a"), new() { Part = bareTree.ToByteString() }, End]), "t is not valid"),
            ([0x1F, 0x8B, 8, 0], "it is compressed"),
            ("netd backup\r\n"u8.ToArray(), "copied as text"),
        ];

        Assert.All(cases, bad => Assert.Contains(bad.Cause, Refusal(bad.File)));
    }

    [Fact]
    public async Task A_restore_that_fails_on_its_way_leaves_no_network()
    {
        using var folder = new TemporaryFolder();
        using var journal = new SqliteJournal(folder.Path);
        var file = await FileOfAsync(Two);

        await Assert.ThrowsAsync<JournalException>(() => RestoreAsync(file[..^1]));
        Assert.Empty(journal.ReadNetworks());

        await RestoreAsync(file);
        Assert.Equal(Inspect(file), Inspection.Of(journal, default));

        Task RestoreAsync(byte[] bytes) => Restoration.RunAsync(
            new BackupReader(new MemoryStream(bytes), "F"), Inspect(file), journal, default);
    }

    [Fact]
    public void A_file_of_format_1_is_read_for_ever() => Assert.Equal(
        [new("farm", 2, 32, 0, 1, 1), new("metro", 13, 6, 6, 1, 1)],
        Inspect(File.ReadAllBytes(
            Path.Combine(Checkout.Root, "tests", "NetDaemon.EndToEnd.Tests", "Backups", "format-1.backup"))));

    private static BackupRecord Network(string name) =>
        new() { Network = new() { Network = new() { Name = name }, Revision = 1 } };

    private static BackupRecord Part(string node) =>
        new() { Part = new SnapshotPart { Events = { Join(node) } }.ToByteString() };

    private static async Task<byte[]> FileOfAsync(BackupRecord[] records, int version = FormatVersions.First) =>
        await BackupFormat.EncodeAsync(records.ToAsyncEnumerable(), version).SelectMany(block => block).ToArrayAsync();

    private static List<SoundNetwork> Inspect(byte[] file) =>
        Inspection.Of(new BackupReader(new MemoryStream(file), "F"), _ => true, default);

    private static string Refusal(byte[] file) => Assert.Throws<JournalException>(() => Inspect(file)).Message;
}
