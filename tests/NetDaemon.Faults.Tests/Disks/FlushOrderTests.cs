using System.Text.RegularExpressions;
using NetDaemon.Testing;
using static NetDaemon.Testing.Make;

namespace NetDaemon.Faults.Tests.Disks;

/// <summary>A kill cannot show a missing flush, since the system's cache outlives it. The system calls can.</summary>
public sealed partial class FlushOrderTests
{
    [Fact]
    public async Task A_commit_is_written_and_flushed_before_its_answer_and_before_its_delta()
    {
        await using var strace = new Strace();
        await using var daemon = await DaemonProcess.StartAsync();
        await daemon.Client.CreateAsync("n", mesh: true);
        await daemon.Client.ApplyAsync("n", Join("root", 0, 0), Capacitated("t", 5, "root"));
        using var other = new DaemonClient(daemon.Address);
        using var subscriber = other.Watch(new() { Network = "n" });
        await subscriber.NextAsync();
        var nodes = Enumerable.Range(10, 12).Select(index => $"marked-{index}").ToList();

        // Each flush is held up, so that an answer that did not wait for it would be sure to come first.
        await strace.AttachAsync(
            daemon, "-s", "65536", "-e", "trace=pwrite64,fsync,%net", "-e", "inject=fsync:delay_enter=100ms");
        foreach (var some in nodes.Chunk(4))
        {
            await daemon.Client.PipelineAsync(some.Select(node => Request("n", Join(node, 1, 1))));
        }

        await subscriber.UntilAsync((ulong)nodes.Count + 1);
        await strace.DetachAsync();

        var calls = strace.Lines;
        foreach (var node in nodes)
        {
            var written = Array.FindIndex(calls, call => LogWrite().IsMatch(call) && Mentions(call, node));
            var sends = calls.Index().Where(call => Send().IsMatch(call.Item) && Mentions(call.Item, node)).ToList();
            Assert.Equal(2, sends.DistinctBy(send => Send().Match(send.Item).Groups["socket"].Value).Count());
            Assert.InRange(EndOfFlush(calls, written), written + 1, sends[0].Index - 1);
        }
    }

    [Fact]
    public async Task The_log_that_a_killed_daemon_left_is_flushed_before_it_is_served()
    {
        await using var strace = new Strace();
        await using var daemon = await DaemonProcess.StartAsync();
        await daemon.Client.CreateAsync("n");
        daemon.Wrapper = strace.Wrapper("-e", "trace=fsync");

        await daemon.RestartAsync();

        Assert.Contains(strace.Lines, LogFlush().IsMatch);
    }

    private static bool Mentions(string call, string text) => call.Contains(text, StringComparison.Ordinal);

    /// <summary>Where the log's next flush returns with success. A call may be parted into two lines.</summary>
    private static int EndOfFlush(string[] calls, int after)
    {
        var start = Array.FindIndex(calls, after, LogFlush().IsMatch);
        var thread = calls[start].Split(' ')[0] + ' ';
        var end = Array.FindIndex(
            calls, start, call => call.StartsWith(thread, StringComparison.Ordinal) && Mentions(call, " = "));
        Assert.Contains(" = 0", calls[end]);
        return end;
    }

    [GeneratedRegex(@"^\d+ +pwrite64\(\d+<[^>]*netd\.db-wal>")]
    private static partial Regex LogWrite();

    [GeneratedRegex(@"^\d+ +fsync\(\d+<[^>]*netd\.db-wal>")]
    private static partial Regex LogFlush();

    [GeneratedRegex(@"^\d+ +send\w*\((?<socket>\d+)<")]
    private static partial Regex Send();
}
