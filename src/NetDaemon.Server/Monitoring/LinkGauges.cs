using System.Diagnostics.Metrics;
using Grpc.Core;
using NetDaemon.Engine.Model;
using NetDaemon.Engine.Queries;
using NetDaemon.Server.Networks;
using NetDaemon.Storage;
using NetDaemon.V1;

namespace NetDaemon.Server.Monitoring;

/// <summary>
/// The bandwidth that is reserved on links, and who holds it. It is read from a fork at a scrape, and only of networks
/// that have reservations and have changed.
/// </summary>
internal sealed class LinkGauges
{
    private const string Prefix = "netd.link.";
    private const int MostDirections = 10_000;
    private const int MostHolders = 10_000;

    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(1);

    private Dictionary<NetworkHost, LinkUseResponse> _readings = [];

    public LinkGauges(Meter meter)
    {
        OfDirections("reserved", "The bandwidth that trees reserve in one direction", use => use.Reserved);
        OfDirections("capacity", "The capacity of a direction that is reserved", use => use.Capacity);
        meter.CreateObservableGauge(
            $"{Prefix}held",
            () => from network in _readings
                  from use in network.Value.Directions
                  from holder in use.Holders
                  select new Measurement<double>(
                      holder.Bandwidth, [.. TagsOf(network.Key, use), new("tree", holder.Tree)]),
            description: "The bandwidth that one tree reserves in one direction");

        void OfDirections(string name, string what, Func<DirectionUse, double> read) => meter.CreateObservableGauge(
            Prefix + name,
            () => from network in _readings
                  from use in network.Value.Directions
                  select new Measurement<double>(read(use), TagsOf(network.Key, use)),
            description: what);
    }

    /// <summary>As of the last refresh. A direction's own series has no tree.</summary>
    public IEnumerable<object> Series =>
        from network in _readings
        from use in network.Value.Directions
        from tree in use.Holders.Select(holder => holder.Tree).Prepend("")
        select (object)(network.Key.Name, use.Link, use.From, use.To, tree);

    public static bool Includes(Instrument gauge) => gauge.Name.StartsWith(Prefix, StringComparison.Ordinal);

    public async Task RefreshAsync(IEnumerable<NetworkHost> hosts)
    {
        using var patience = new CancellationTokenSource(Patience);
        var readings = await Task.WhenAll(hosts.Where(host => host.HasHadReservations)
            .Select(async host => KeyValuePair.Create(host, await ReadAsync(host, patience.Token))));
        _readings = new(readings);
    }

    private static KeyValuePair<string, object?>[] TagsOf(NetworkHost host, DirectionUse use) =>
        [new("network", host.Name), new("link", use.Link), new("from", use.From), new("to", use.To)];

    private async Task<LinkUseResponse> ReadAsync(NetworkHost host, CancellationToken patience)
    {
        var earlier = _readings.GetValueOrDefault(host) ?? new LinkUseResponse();
        if (earlier.Revision == host.History.Head)
        {
            return earlier;
        }

        try
        {
            var fork = await host.ForkWithReservationsAsync(_ => false, patience);
            var reading = LinkUseQuery.Answer(new() { Limit = MostDirections }, fork, CancellationToken.None);
            var holders = 0;
            foreach (var use in reading.Directions.Where(use => (holders += use.Holders.Count) > MostHolders))
            {
                use.Holders.Clear();
            }

            return reading;
        }
        catch (Exception error)
            when (error is OperationCanceledException or RejectedException or RpcException or JournalException)
        {
            // A network that is busy, failing or just deleted must not hold up the metrics that tell of that.
            return earlier;
        }
    }
}
