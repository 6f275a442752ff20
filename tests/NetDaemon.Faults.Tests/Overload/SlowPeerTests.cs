using System.Diagnostics;
using Grpc.Core;
using NetDaemon.Testing;

namespace NetDaemon.Faults.Tests.Overload;

public sealed class SlowPeerTests(ITestOutputHelper output)
{
    [Fact]
    public async Task A_writer_that_outruns_its_own_reading_is_held_back_and_loses_nothing()
    {
        const int Requests = 50_000;
        await using var daemon = await DaemonProcess.StartAsync("--queued-bytes", "256KiB");
        await Flood.CreateAsync(daemon.Client);
        using var writer = new DaemonClient(daemon.Address);
        using var call = writer.Networks.Apply(deadline: DaemonClient.Deadline);

        var sending = Flood.SendAsync(call.RequestStream, Requests);

        // The network comes to rest with most of the requests unread, and takes those of others.
        var (revision, unchanged) = (0UL, 0);
        await Eventually.HoldsAsync(async () =>
        {
            var now = (await daemon.Client.StatusAsync(Flood.Network)).Cursor.Revision;
            (revision, unchanged) = (now, now == revision && now > 1 ? unchanged + 1 : 0);
            return unchanged == 100;
        });
        Assert.InRange((await daemon.Client.ApplyAsync(Flood.Network)).Revision, 2UL, Requests / 2UL);
        Assert.Equal(Requests, await call.ResponseStream.ReadAllAsync().CountAsync(answer => answer.Rejection is null));
        await sending;
    }

    [Fact]
    public async Task Twenty_stalled_subscribers_cost_bounded_memory_delay_no_one_and_catch_up()
    {
        const int Events = 300_000;
        await using var daemon = await DaemonProcess.StartAsync();
        await Flood.CreateAsync(daemon.Client);
        using var lively = new Skimmer(daemon.Address);
        using var careful = daemon.Client.Watch(new() { Network = Flood.Network });
        var others = Enumerable.Range(0, 19).Select(_ => new Skimmer(daemon.Address)).ToList();
        await Task.WhenAll([careful.NextAsync(), lively.UntilAsync(1), .. others.Select(one => one.UntilAsync(1))]);

        // Both end while the twenty read nothing.
        using var writer = new DaemonClient(daemon.Address);
        await Task.WhenAll(Flood.ApplyAsync(writer, Events), lively.UntilAsync(Events + 1));

        await Task.WhenAll([careful.UntilAsync(Events + 1), .. others.Select(one => one.UntilAsync(Events + 1))]);
        Assert.Equal((await writer.SnapshotAsync(Flood.Network)).ToString(), careful.Mirror.ToString());
        using var process = Process.GetProcessById(daemon.Id);
        output.WriteLine($"The daemon took at most {process.PeakWorkingSet64 / 1_000_000} MB.");
        Assert.InRange(process.PeakWorkingSet64, 1, 700_000_000);
        others.ForEach(one => one.Dispose());
    }
}
