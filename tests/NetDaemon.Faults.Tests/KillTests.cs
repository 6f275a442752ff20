using System.Diagnostics;
using NetDaemon.Storage.Sqlite;
using NetDaemon.Testing;
using NetDaemon.Testing.Histories;

namespace NetDaemon.Faults.Tests;

/// <summary>`kill -9` at random moments, on a daemon that saves snapshots and trims all the time.</summary>
public sealed class KillTests(ITestOutputHelper output)
{
    // A history is checked, and a folder begun, after so many kills.
    private const int KillsOfARound = 50;

    // Half of the kept history, in requests of the load.
    private const int KeptRevisions = 400;

    private static readonly string[] Busy = ["--snapshot-after", "1", "--history-bytes", "2000000"];

    private int _inStarts;
    private int _inSnapshots;
    private int _answers;
    private int _duplicates;

    [Fact]
    public async Task Every_guarantee_holds_through_kills_under_load_in_snapshots_and_in_recovery()
    {
        var rounds = Enumerable.Range(0, TestEffort.Kills).Chunk(KillsOfARound);

        await Parallel.ForEachAsync(rounds, async (kills, _) => await RoundAsync(seed: kills[0], kills.Length));

        output.WriteLine(
            $"{TestEffort.Kills} kills, {_inStarts} in a start and {_inSnapshots} in a snapshot; "
            + $"{_answers} requests answered, {_duplicates} as duplicates.");
    }

    private static Database Peek(DaemonProcess daemon) =>
        Database.OpenUntouched(Path.Combine(daemon.DataFolder, DataFolder.DatabaseName), hasLog: true);

    private static bool HasUnfinishedSnapshot(DaemonProcess daemon)
    {
        using var database = Peek(daemon);
        return database.Number(
            "SELECT count(*) FROM snapshot_parts JOIN networks USING (history) WHERE revision > snapshot_revision") > 0;
    }

    /// <summary>Recovery begins when the daemon takes the folder's lock, and so makes that file.</summary>
    private static async Task<TimeSpan> FromLockAsync(DaemonProcess daemon, Func<Task, Task> start)
    {
        var path = Path.Combine(daemon.DataFolder, "lock");
        File.Delete(path);
        var (locked, clock) = (Eventually.HoldsAsync(() => File.Exists(path)), new Stopwatch());
        var starting = start(locked);
        await locked;
        clock.Start();
        await starting;
        return clock.Elapsed;
    }

    private async Task RoundAsync(int seed, int kills)
    {
        var random = new Random(seed);
        await using var daemon = await DaemonProcess.StartAsync(Busy);
        await using var load = new RecordingLoad(new LoadShape { BallastBytes = 2000, Rest = TimeSpan.Zero }, daemon);
        var recovery = TimeSpan.Zero;
        for (var kill = 0; kill < kills; kill++)
        {
            if (kill % 4 == 3)
            {
                var moment = recovery * random.NextDouble();
                await FromLockAsync(daemon, locked => daemon.InterruptStartAsync(async () =>
                {
                    await locked;
                    await Task.Delay(moment);
                }));
                Interlocked.Increment(ref _inStarts);
                continue;
            }

            if (!daemon.IsListening)
            {
                recovery = await FromLockAsync(daemon, _ => daemon.RestartAsync());
            }

            await load.ProgressAsync(answers: random.Next(20, 120));
            await Task.Delay(random.Next(10));
            await daemon.KillAsync();
            Interlocked.Add(ref _inSnapshots, HasUnfinishedSnapshot(daemon) ? 1 : 0);
        }

        await daemon.RestartAsync();
        await load.ProgressAsync(answers: KeptRevisions);
        var answers = (await load.CheckAsync(KeptRevisions)).SelectMany(history => history.Answers).ToList();
        Interlocked.Add(ref _answers, answers.Count);
        Interlocked.Add(ref _duplicates, answers.Count(answer => answer.IsDuplicate));

        await daemon.KillAsync();
        using var database = Peek(daemon);
        Assert.True(database.Number("SELECT min(first_revision) FROM segments") > 1, "Nothing was trimmed.");
    }
}
