using System.Diagnostics;
using NetDaemon.LoadTest.Checking;
using NetDaemon.LoadTest.Driving;
using NetDaemon.LoadTest.Workloads;
using NetDaemon.Testing;
using Subscriber = NetDaemon.LoadTest.Driving.Subscriber;

namespace NetDaemon.Benchmarks.Comparison.Rivals;

/// <summary>A real `netd serve` with its default settings, and one network.</summary>
internal sealed class NetdRival(DaemonProcess daemon, Settings settings)
    : Rival(daemon.Program is null ? "netd" : "other", settings)
{
    public const string Network = "mesh";
    public const string Other = "the other build";

    public DaemonProcess Daemon => daemon;

    public ApplyLane Lane => (ApplyLane)Rig.Lanes[0];

    protected override Uri Address => daemon.Address;

    protected override int ProcessId => daemon.Id;

    /// <param name="rebuilding">How many of the subscribers also rebuild the tree, and check its promises.</param>
    public static async Task<NetdRival> StartAsync(
        Settings settings, Scenario scenario, int subscribers = 0, int rebuilding = 0, string? program = null) =>
        await SetUpAsync(await LaunchAsync(settings, program), async netd =>
        {
            var status = await netd.Daemon.Client.Networks.LoadAsync(Network, scenario, settings.Cancellation);
            netd.Rig.Lanes.Add(new ApplyLane(netd.Rig, netd.Peers.Own(), Network, status.Cursor, scenario.Events));
            netd.Rig.Meter.Subscribers = subscribers;

            // All but those that rebuild resume from the present, as etcd's watchers do, and so need no snapshot.
            await netd.Rig.WaitAsync(Task.WhenAll(Enumerable.Range(0, subscribers).Select(number =>
            {
                var subscriber = number < rebuilding
                    ? new Subscriber(netd.Lane, new Follower(netd.Lane), new Replica(status.Network))
                    : new Subscriber(netd.Lane, new Follower(netd.Lane), after: status.Cursor);
                netd.Rig.Keep(ending => subscriber.WatchAsync(netd.Peers.ForStream(), ending));
                return subscriber.Ready;
            })), "a snapshot");
        });

    /// <summary>Null where no other build was named.</summary>
    public static async Task<NetdRival?> StartOtherAsync(Settings settings, Scenario scenario, int subscribers = 0) =>
        settings.OtherBuild is { } build ? await StartAsync(settings, scenario, subscribers, program: build) : null;

    public (long Now, long Peak) ResidentBytes()
    {
        using var process = Process.GetProcessById(daemon.Id);
        return (process.WorkingSet64, process.PeakWorkingSet64);
    }

    protected override ValueTask StopAsync() => daemon.DisposeAsync();

    private static async Task<NetdRival> LaunchAsync(Settings settings, string? program) =>
        new(await DaemonProcess.StartAsync(started => started.Program = program), settings);
}
