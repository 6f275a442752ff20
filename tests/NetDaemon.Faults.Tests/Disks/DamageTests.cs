using NetDaemon.Storage;
using NetDaemon.Storage.Sqlite;
using NetDaemon.Testing;

namespace NetDaemon.Faults.Tests.Disks;

/// <summary>
/// Damage anywhere in a data folder is refused by name, or else makes no difference to a single byte that is read.
/// A salvage of it gives only what was written.
/// </summary>
public sealed class DamageTests(ITestOutputHelper output)
{
    private const int PageBytes = 4096;
    private const int FlipsInAFile = 40;

    // Seed 7 hides a whole frame of the log, and seed 12 turns a column of bytes into one of text.
    public static MatrixTheoryData<Ending, int> Cases =>
        new(Enum.GetValues<Ending>(), TestEffort.Seeds(1).Union([7, 12]));

    [Theory]
    [MemberData(nameof(Cases))]
    public async Task A_flipped_bit_and_a_cut_or_missing_file_are_refused_or_harmless(Ending ending, int seed)
    {
        var random = new Random(seed);
        Dictionary<(string, ulong), string> written = [];
        using var sound = await SampleFolder.MakeAsync(ending, random, written);
        var (expected, refused, harmless, whole) = (Read(sound.Path, out _), 0, 0, 0);
        Assert.NotNull(expected);
        foreach (var file in new DirectoryInfo(sound.Path).GetFiles())
        {
            foreach (var (name, damage) in Damages(file, random))
            {
                Salvaged salvaged = null!;
                var found = Read(sound.Path, out var refusal, folder =>
                {
                    damage(Path.Combine(folder, file.Name));
                    salvaged = Salvaged.From(folder);
                });
                Assert.True(found is null || found == expected, $"{file.Name}, {name}: other data was read.");
                Assert.Matches("^$|is damaged.*netd salvage|format version|is not a NetDaemon journal", refusal);
                _ = found is null ? refused++ : harmless++;

                Assert.All(salvaged.Networks, saved => Assert.Equal(written[saved.Key], saved.Value));
                var isWhole = salvaged.IsWhole("a") && salvaged.IsWhole("b");
                Assert.True(
                    isWhole || (found is null && salvaged.Report.Length > 0),
                    $"{file.Name}, {name}: a silent loss. Saved: {salvaged.Revisions}. {salvaged.Report} {refusal}");
                whole += isWhole && found is null ? 1 : 0;
            }
        }

        output.WriteLine($"{refused} refused, of which {whole} were salvaged whole; {harmless} harmless.");
        Assert.InRange(refused, FlipsInAFile, int.MaxValue);
    }

    [Fact]
    public async Task A_row_that_only_the_index_has_lost_is_noticed()
    {
        using var folder = await SampleFolder.MakeAsync(Ending.Stopped, new Random(0));
        var file = Path.Combine(folder.Path, DataFolder.DatabaseName);
        long page;
        using (var database = new Database(file))
        {
            page = database.Number("SELECT rootpage FROM sqlite_schema WHERE type = 'index' AND tbl_name = 'segments'");
        }

        // The fifth byte of a page counts its entries. The last entry is the latest commit of a network.
        var bytes = await File.ReadAllBytesAsync(file);
        bytes[((page - 1) * PageBytes) + 4]--;
        await File.WriteAllBytesAsync(file, bytes);

        Assert.Null(Read(folder.Path, out var refusal));
        Assert.Contains("fails SQLite's integrity check", refusal);
    }

    [Theory]
    [InlineData(Ending.Stopped)]
    [InlineData(Ending.KilledInALaterRun)]
    public async Task A_folder_that_is_only_read_gives_the_same_and_stays_as_it_is(Ending ending)
    {
        using var folder = await SampleFolder.MakeAsync(ending, new Random(0));
        var before = Folders.Fingerprint(folder.Path);

        using (var journal = SqliteJournal.OpenReadOnly(folder.Path))
        {
            journal.Verify();
            Assert.Equal(Read(folder.Path, out _), Contents(journal));
            await Assert.ThrowsAsync<JournalException>(() => journal.DeleteAsync("a"));
        }

        Assert.Equal(before, Folders.Fingerprint(folder.Path));
        var absent = Path.Combine(folder.Path, "absent");
        var refusal = Assert.Throws<JournalException>(() => SqliteJournal.OpenReadOnly(absent));
        Assert.Contains("There is no journal", refusal.Message);
        Assert.Equal([.. Directory.GetFiles(folder.Path, "netd.*")], Directory.GetFileSystemEntries(folder.Path));
    }

    private static IEnumerable<(string Name, Action<string> Damage)> Damages(FileInfo file, Random random)
    {
        yield return ("deleted", File.Delete);
        foreach (var length in new[] { 0, 1, PageBytes, file.Length - PageBytes, file.Length - 1, file.Length / 2 })
        {
            yield return ($"cut to {length}", path => Folders.Cut(path, Math.Clamp(length, 0, file.Length)));
        }

        for (var wipes = 0; wipes < 8 && file.Length > PageBytes; wipes++)
        {
            var page = random.NextInt64(file.Length / PageBytes);
            yield return ($"page {page} wiped", path => Folders.Wipe(path, page * PageBytes, PageBytes));
        }

        // A page keeps its structure in its first bytes, and its rows at its end.
        for (var flips = 0; flips < Math.Min(FlipsInAFile, file.Length); flips++)
        {
            var (anywhere, bit) = (random.NextInt64(file.Length), random.Next(8));
            var inPage = random.Next(3) switch { 0 => random.Next(16), 1 => PageBytes - random.Next(1, 200), _ => -1 };
            var offset = inPage < 0 ? anywhere : (anywhere - (anywhere % PageBytes) + inPage) % file.Length;
            yield return ($"bit {bit} of byte {offset}", path => Folders.Flip(path, offset, bit));
        }
    }

    /// <summary>All that a copy of the folder holds, or null where it is refused.</summary>
    private static string? Read(string folder, out string refusal, Action<string>? damage = null)
    {
        using var copy = new TemporaryFolder();
        Folders.Copy(folder, copy.Path);
        damage?.Invoke(copy.Path);
        var (before, wasOpened) = (Folders.Fingerprint(copy.Path), false);
        try
        {
            using var journal = new SqliteJournal(copy.Path);
            (wasOpened, refusal) = (true, "");
            return Contents(journal);
        }
        catch (JournalException error)
        {
            refusal = error.Message;
            Assert.Contains(copy.Path, refusal);
            Assert.True(wasOpened || before == Folders.Fingerprint(copy.Path), $"The folder was changed: {refusal}");
            return null;
        }
    }

    private static string Contents(SqliteJournal journal) => string.Join(
        '\n',
        journal.ReadNetworks().OrderBy(stored => stored.Header.History).SelectMany(stored =>
            journal.ReadSnapshot(stored).Select(Convert.ToBase64String)
                .Concat(journal.ReadCommits(stored.Header.History)
                    .Select(commit => $"{commit.Revision} {Convert.ToBase64String(commit.Commit)}"))
                .Prepend($"{stored.Header.Network} {stored.Header.History} {stored.SnapshotRevision}")));
}
