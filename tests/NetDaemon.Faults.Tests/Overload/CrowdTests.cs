using System.Diagnostics;
using System.Globalization;
using Google.Protobuf;
using Grpc.Core;
using NetDaemon.Faults.Tests.Disks;
using NetDaemon.Testing;
using NetDaemon.V1;
using static NetDaemon.Testing.Make;

namespace NetDaemon.Faults.Tests.Overload;

/// <summary>Many subscribers ask for one large tree at once.</summary>
public sealed class CrowdTests(ITestOutputHelper output)
{
    [Fact]
    public async Task Each_gets_a_whole_and_current_tree_though_some_stall_and_their_parts_are_dropped()
    {
        await using var daemon = await DaemonProcess.StartAsync("--total-history-bytes", "8MiB");
        await FillAsync(daemon.Client, nodes: 8000, idBytes: 250);
        var clients = Enumerable.Range(0, 4).Select(_ => new DaemonClient(daemon.Address)).ToList();
        WatchRequest[] requests = [new() { Network = "large" }, new() { Network = "large", IncludeEvents = true }];
        var stalled = clients.Select((client, index) => client.Watch(requests[index % 2])).ToList();

        var lively = await Task.WhenAll(Enumerable.Range(0, 4).Select(async index =>
        {
            var written = await daemon.Client.ApplyAsync("large", Join($"late{index}"));
            using var watch = daemon.Client.Watch(requests[index % 2]);
            Assert.InRange((await watch.NextAsync()).Revision, written.Revision, 6UL);
            await watch.UntilAsync(6);
            return watch.Mirror.ToString();
        }));

        await Task.WhenAll(stalled.Select(watch => watch.UntilAsync(6)));
        Assert.Single(lively.Concat(stalled.Select(watch => watch.Mirror.ToString())).Distinct());
        Assert.All(stalled, watch => Assert.Equal(1, watch.Mirror.Snapshots));
        stalled.ForEach(watch => watch.Dispose());
        clients.ForEach(client => client.Dispose());
    }

    [Fact]
    public async Task A_large_revision_is_shared_only_under_the_same_filter()
    {
        await using var daemon = await DaemonProcess.StartAsync();
        await FillAsync(daemon.Client, nodes: 3000, idBytes: 250);
        var before = new Cursor((await daemon.Client.StatusAsync("large")).Cursor) { Revision = 0 };
        var leaf = "2999".PadLeft(250, 'n');

        var made = await Task.WhenAll(new[] { "", leaf, "", leaf }.Select(async node =>
        {
            using var watch = daemon.Client.Watch(new() { Network = "large", After = before, Node = node });
            return (await watch.UntilAsync(2)).Single(update => update.Trees.Count > 0);
        }));

        Assert.All(made, update => Assert.Equal((2UL, false), (update.Revision, update.Reset)));
        Assert.Equal([3000, 1, 3000, 1], made.Select(update => update.Trees[0].Changes.Count));
    }

    [Fact(Explicit = true)]
    public async Task A_thousand_get_a_tree_of_200_000_nodes_while_others_are_timed()
    {
        await using var daemon =
            await DaemonProcess.StartAsync(daemon => daemon.Wrapper = ["env", "DOTNET_GCHeapHardLimit=0x200000000"]);
        await FillAsync(daemon.Client, nodes: 200_000, idBytes: 7);
        await daemon.Client.CreateAsync("other");
        using var process = Process.GetProcessById(daemon.Id);
        var clients = Enumerable.Range(0, 10).Select(_ => new DaemonClient(daemon.Address)).ToList();
        string[][] probes =
        [
            [$"{daemon.HttpAddress}v1/networks/other/apply", "-H", "Content-Type: application/json", "-d", "{}"],
            [$"{daemon.HttpAddress}livez"],
        ];
        await SnapshotBytesAsync(clients[0]);
        Array.ForEach(probes, probe => Time(probe));
        var (clock, before) = (Stopwatch.StartNew(), process.TotalProcessorTime);

        var crowd = Task.WhenAll(Enumerable.Range(0, 1000).Select(index => SnapshotBytesAsync(clients[index % 10])));
        var times = await Task.WhenAll(probes.Select(probe => Server.Common.OwnThread.Run(() => Time(probe, crowd))));

        var bytes = Assert.Single((await crowd).Distinct());
        process.Refresh();
        output.WriteLine(
            $"Each got {bytes} bytes within {clock.Elapsed.TotalSeconds:0.0} s. The daemon took "
            + $"{(process.TotalProcessorTime - before).TotalSeconds:0.0} s of processor time, and at most "
            + $"{process.PeakWorkingSet64 / 1_000_000} MB. A write: {times[0]}. /livez: {times[1]}.");
        clients.ForEach(client => client.Dispose());
    }

    private static async Task FillAsync(DaemonClient client, int nodes, int idBytes)
    {
        await client.CreateAsync("large");
        foreach (var some in Enumerable.Range(0, nodes).Chunk(50_000))
        {
            await client.ApplyAsync(
                "large", some.Select(node => node == 0 ? Join(Id(0)) : Join(Id(node), Link(Id(node), Id(node / 2)))));
        }

        var tree = MakeMulticast.Create(new() { Name = "t", Bottleneck = new() { Source = Id(0), SpanAll = true } });
        var answers = await client.PipelineAsync(new ApplyRequest { Network = "large", Events = { tree } });
        Assert.Null(answers[0].Rejection);

        string Id(int node) => $"{node}".PadLeft(idBytes, 'n');
    }

    /// <summary>Another program does the timing, since the crowd keeps this one's threads busy.</summary>
    private static double Time(string[] request)
    {
        using var curl =
            Tools.Start(["curl", "-fs", "--noproxy", "*", "-o", "/dev/null", "-w", "%{time_total}", .. request]);
        var seconds = curl.StandardOutput.ReadToEnd();
        curl.WaitForExit();
        Assert.Equal(0, curl.ExitCode);
        return 1000 * double.Parse(seconds, CultureInfo.InvariantCulture);
    }

    private static string Time(string[] request, Task until)
    {
        List<double> times = [];
        for (; !until.IsCompleted; Thread.Sleep(50))
        {
            times.Add(Time(request));
        }

        times.Sort();
        return $"{times[times.Count / 2]:0} ms in the median, and {times[^1]:0} ms at most";
    }

    /// <summary>It decodes nothing, so that the daemon is measured and not this program.</summary>
    private static async Task<long> SnapshotBytesAsync(DaemonClient client)
    {
        var watch = new Method<WatchRequest, Skimmed>(
            MethodType.ServerStreaming,
            NetworkService.Descriptor.FullName,
            "Watch",
            Marshallers.Create(request => request.ToByteArray(), WatchRequest.Parser.ParseFrom),
            Marshallers.Create<Skimmed>((_, _) => throw new NotSupportedException(), Skim));
        using var call = client.Channel.CreateCallInvoker().AsyncServerStreamingCall(
            watch, null, new(deadline: DateTime.UtcNow.AddMinutes(10)), new() { Network = "large" });
        var bytes = 0L;
        while (await call.ResponseStream.MoveNext())
        {
            bytes += call.ResponseStream.Current.Bytes;
            if (!call.ResponseStream.Current.HasMore)
            {
                break;
            }
        }

        return bytes;
    }

    /// <summary>A part that is not the last ends with the tag of `more`, and a 1.</summary>
    private static Skimmed Skim(DeserializationContext message) => new(
        message.PayloadLength,
        message.PayloadAsReadOnlySequence().Slice(message.PayloadLength - 2).FirstSpan[0]
            == Update.MoreFieldNumber << 3);

    private sealed record Skimmed(int Bytes, bool HasMore);
}
