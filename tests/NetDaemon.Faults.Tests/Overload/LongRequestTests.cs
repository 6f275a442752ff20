using System.Diagnostics;
using Grpc.Core;
using NetDaemon.Testing;
using NetDaemon.V1;
using static NetDaemon.Testing.Make;

namespace NetDaemon.Faults.Tests.Overload;

/// <summary>The request would take minutes. One that was finished, or waited for, shows in the revision.</summary>
public sealed class LongRequestTests
{
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task It_holds_up_no_listing_and_is_undone_when_its_caller_goes(bool inStream)
    {
        await using var daemon = await StartAsync();
        using var caller = new CancellationTokenSource();
        var answer = await BeginAsync(daemon, inStream, caller.Token);

        var listed = await daemon.Client.StatusAsync("n");
        using var http = new HttpClient { BaseAddress = daemon.HttpAddress };
        Assert.Contains("netd_network_nodes{network=\"n\"} 10000", await http.GetStringAsync("/metrics"));
        Assert.StartsWith("Healthy", await http.GetStringAsync("/readyz"));
        Assert.Equal((1UL, 10_000u, false), (listed.Cursor.Revision, listed.Nodes, answer.IsCompleted));
        await caller.CancelAsync();

        Assert.Equal(2UL, (await daemon.Client.ApplyAsync("n", FailNode("7"))).Revision);
        Assert.Empty((await daemon.Client.StatusAsync("n")).Trees);
    }

    [Fact]
    public async Task It_is_undone_at_its_deadline()
    {
        await using var daemon = await StartAsync();

        var late = await Assert.ThrowsAsync<RpcException>(async () =>
            await daemon.Client.Networks.ApplyOnceAsync(LongRequest(), deadline: DateTime.UtcNow.AddSeconds(1)));

        Assert.Equal(StatusCode.DeadlineExceeded, late.StatusCode);
        Assert.Equal(2UL, (await daemon.Client.ApplyAsync("n", FailNode("7"))).Revision);
    }

    [Fact]
    public async Task It_is_undone_by_SIGTERM()
    {
        await using var daemon = await StartAsync();
        var answer = await BeginAsync(daemon, inStream: true, CancellationToken.None);

        Assert.Equal(0, await daemon.TerminateAsync());

        Assert.Equal(StatusCode.Unavailable, (await Assert.ThrowsAsync<RpcException>(() => answer)).StatusCode);
        await daemon.RestartAsync();
        Assert.Equal(1UL, (await daemon.Client.StatusAsync("n")).Cursor.Revision);
    }

    private static async Task<DaemonProcess> StartAsync()
    {
        var daemon = await DaemonProcess.StartAsync();
        await daemon.Client.CreateAsync("n");
        await daemon.Client.ApplyAsync("n", Shapes.Grid(100));
        return daemon;
    }

    private static ApplyRequest LongRequest()
    {
        var random = new Random(1);
        return Request("n", Enumerable.Range(0, 5000).Select(tree =>
            MakeMulticast.Create(MakeMulticast.Eccentricity($"t{tree}", Some(3), Some(8)))));

        string[] Some(int count) => [.. Enumerable.Range(0, count).Select(_ => $"{random.Next(10_000)}").Distinct()];
    }

    /// <summary>Ends once the daemon has spent more time on the request than reading it takes.</summary>
    private static async Task<Task> BeginAsync(DaemonProcess daemon, bool inStream, CancellationToken cancellation)
    {
        var before = ProcessorTime();
        Task answer;
        if (inStream)
        {
            var call = daemon.Client.Networks.Apply(cancellationToken: cancellation);
            await call.RequestStream.WriteAsync(LongRequest(), CancellationToken.None);
            answer = call.ResponseStream.MoveNext(CancellationToken.None);
        }
        else
        {
            answer = daemon.Client.Networks.ApplyOnceAsync(LongRequest(), cancellationToken: cancellation)
                .ResponseAsync;
        }

        await Eventually.HoldsAsync(() => (ProcessorTime() - before).TotalSeconds > 1);
        return answer;

        TimeSpan ProcessorTime()
        {
            using var process = Process.GetProcessById(daemon.Id);
            return process.TotalProcessorTime;
        }
    }
}
