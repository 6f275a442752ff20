using System.Diagnostics;
using NetDaemon.Benchmarks.Comparison.Rivals;
using NetDaemon.LoadTest.Workloads;
using NetDaemon.Storage.Sqlite;
using NetDaemon.Storage.V1;
using NetDaemon.Testing;

namespace NetDaemon.Benchmarks.Comparison.Rows;

/// <summary>
/// netd's side runs from starting the process, after a clean stop, until it has answered a call: the runtime's start,
/// compiling, and recovery from a snapshot with hardly a commit after it. The other side runs in this process, warmed
/// up: it opens the journal, reads the snapshot's parts with their checksums, and parses each with the generated
/// parser, keeping nothing. The files are in the page cache for both.
/// </summary>
internal static class RestartRow
{
    public static async Task RunAsync(Settings settings)
    {
        var mesh = Settings.MeshOf(settings.Large);
        await using var daemon = await DaemonProcess.StartAsync();
        await daemon.Client.Networks.LoadAsync(NetdRival.Network, mesh, settings.Cancellation);
        using var events = mesh.Events.GetEnumerator();
        var rounds = (await settings.InTurnsAsync(RoundAsync))[0];
        var (measure, against) = ($"Restart at {settings.Large:N0} nodes", "reading and parsing its snapshot");
        var parsing = rounds.Median(round => round.Parsing);
        Target.AtMost(3).Print(
            $"{measure}, to the first answer", rounds.Median(round => round.Answer), against, parsing, Measure.Show);
        Target.Note(
            $"{measure}, to the first event", rounds.Median(round => round.Event), against, parsing, Measure.Show);

        async Task<(double Parsing, double Answer, double Event)> RoundAsync()
        {
            settings.Cancellation.ThrowIfCancellationRequested();
            await daemon.TerminateAsync();
            GC.Collect();
            var parsed = Measure.Seconds(() => Parse(daemon.DataFolder, settings.Large));
            var clock = Stopwatch.StartNew();
            await daemon.RestartAsync();
            await daemon.Client.StatusAsync(NetdRival.Network);
            var answered = clock.Elapsed.TotalSeconds;
            events.MoveNext();
            await daemon.Client.ApplyAsync(NetdRival.Network, events.Current);
            var applied = clock.Elapsed.TotalSeconds;
            await Console.Error.WriteLineAsync(
                $"  parsing {Measure.Show(parsed)}, answer {Measure.Show(answered)}, event {Measure.Show(applied)}");
            return (parsed, answered, applied);
        }
    }

    private static void Parse(string folder, int nodes)
    {
        using var journal = new SqliteJournal(folder);
        var events = journal.ReadSnapshot(journal.ReadNetworks().Single())
            .Sum(part => SnapshotPart.Parser.ParseFrom(part).Events.Count);
        if (events < nodes)
        {
            throw new InvalidOperationException($"The snapshot has {events} events for {nodes} nodes.");
        }
    }
}
