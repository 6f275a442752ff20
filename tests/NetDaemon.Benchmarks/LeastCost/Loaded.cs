using NetDaemon.Testing;
using NetDaemon.V1;

namespace NetDaemon.Benchmarks.LeastCost;

internal static class Loaded
{
    public const string Network = "n";

    /// <summary>Loads a public file with `netd load`, and gives its nodes.</summary>
    public static async Task<List<Node>> NodesAsync(DaemonProcess daemon, string file)
    {
        await Netd.RunAsync(["load", Checkout.PublicData(file)!, "-n", Network, "--server", $"{daemon.Address}"]);
        using var subscriber = daemon.Client.Watch(new() { Network = Network, IncludeEvents = true });
        return [.. (await subscriber.NextAsync()).Events.Select(change => change.Join?.Node).OfType<Node>()];
    }
}
