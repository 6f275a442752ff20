using Grpc.Core;
using NetDaemon.Testing;
using NetDaemon.Testing.Promises;
using NetDaemon.V1;
using static NetDaemon.Testing.Make;

namespace NetDaemon.EndToEnd.Tests;

public sealed class CrashTests
{
    [Fact]
    public async Task After_each_kill_nothing_acknowledged_is_lost_nothing_is_applied_twice_and_the_watch_resumes()
    {
        await using var daemon = await DaemonProcess.StartAsync();
        var status = await daemon.Client.CreateAsync("n", mesh: true);
        var requests = new RandomEvents(seed: 1, mostNodes: 12).History(status.Network, 1500);
        foreach (var (index, request) in requests.Index())
        {
            // The labels make the journal pass the size at which snapshots are taken, several times.
            request.Events.Insert(
                0, Join(new Node { Id = "ballast", Position = new(), Labels = { ["x"] = new string('x', 12_000) } }));
            request.Events.Insert(1, Leave("ballast"));
            (request.Producer, request.Sequence) = ("writer", (ulong)index + 1);
        }

        var (random, promises, mirror, cursor, answered) =
            (new Random(7), new TreePromises(status.Network), new Mirror(), status.Cursor, 0);
        while (answered < requests.Count)
        {
            using var subscriber = daemon.Client.Watch(
                new() { Network = "n", After = cursor, IncludeEvents = true }, mirror);
            var following = FollowAsync(subscriber, promises, (ulong)requests.Count);
            answered = await SendUntilKilledAsync(
                daemon, requests, answered, killAfter: answered + random.Next(100, 400));
            await following;
            cursor = new Cursor(cursor) { Revision = mirror.Revision };

            await daemon.RestartAsync();
            Assert.InRange(
                (await daemon.Client.StatusAsync("n")).Cursor.Revision,
                Math.Max((ulong)answered, mirror.Revision),
                (ulong)requests.Count);
        }

        Assert.Equal((0, (ulong)requests.Count), (mirror.Snapshots, mirror.Revision));
        Assert.Equal(mirror.ToString(), (await daemon.Client.SnapshotAsync("n")).ToString());
    }

    [Fact]
    public async Task SIGTERM_ends_the_streams_with_UNAVAILABLE_and_exits_with_0()
    {
        await using var daemon = await DaemonProcess.StartAsync();
        await daemon.Client.CreateAsync("n");
        using var subscriber = daemon.Client.Watch(new() { Network = "n" });
        await subscriber.NextAsync();
        using var writer = daemon.Client.Networks.Apply();
        await writer.RequestStream.WriteAsync(Request("n", Join("a")));
        await writer.ResponseStream.MoveNext();
        var nextAnswer = writer.ResponseStream.MoveNext();

        Assert.Equal(0, await daemon.TerminateAsync());

        var stopping = new Status(StatusCode.Unavailable, "The daemon is stopping.");
        Assert.Equal(stopping, (await Assert.ThrowsAsync<RpcException>(() => subscriber.UntilAsync(2))).Status);
        Assert.Equal(stopping, (await Assert.ThrowsAsync<RpcException>(() => nextAnswer)).Status);
        await daemon.RestartAsync();
        Assert.Equal(1u, (await daemon.Client.StatusAsync("n")).Nodes);
    }

    [Fact]
    public async Task A_deleted_network_stays_deleted()
    {
        await using var daemon = await DaemonProcess.StartAsync();
        await daemon.Client.CreateAsync("gone");
        var kept = await daemon.Client.CreateAsync("kept");
        await daemon.Client.Networks.DeleteNetworkAsync(new() { Name = "gone" });

        await daemon.RestartAsync();

        Assert.Equal([kept], (await daemon.Client.Networks.ListNetworksAsync(new())).Networks);
    }

    private static async Task FollowAsync(Subscriber subscriber, TreePromises promises, ulong last)
    {
        try
        {
            while (subscriber.Mirror.Revision < last)
            {
                var update = await subscriber.NextAsync();
                promises.Check(update.Events, update.Trees);
            }
        }
        catch (RpcException error) when (error.StatusCode != StatusCode.DeadlineExceeded)
        {
            // The daemon was killed.
        }
    }

    /// <summary>
    /// Sends what was not answered, and says how many requests have their answer when the stream ends.
    /// </summary>
    private static async Task<int> SendUntilKilledAsync(
        DaemonProcess daemon, List<ApplyRequest> requests, int answered, int killAfter)
    {
        using var call = daemon.Client.Networks.Apply(deadline: DaemonClient.Deadline);
        var unanswered = requests[answered..];
        var sending = Task.Run(async () =>
        {
            foreach (var request in unanswered)
            {
                await call.RequestStream.WriteAsync(request);
            }

            await call.RequestStream.CompleteAsync();
        });
        while (answered < killAfter && await call.ResponseStream.MoveNext())
        {
            var answer = call.ResponseStream.Current;
            Assert.Null(answer.Rejection);
            Assert.Equal(((ulong)++answered, (ulong)answered), (answer.Sequence, answer.Revision));
        }

        if (answered < requests.Count)
        {
            daemon.Kill();
        }

        await sending.ConfigureAwait(
            ConfigureAwaitOptions.SuppressThrowing | ConfigureAwaitOptions.ContinueOnCapturedContext);
        return answered;
    }
}
