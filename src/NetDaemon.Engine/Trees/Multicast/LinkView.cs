using NetDaemon.Engine.Topologies;
using NetDaemon.V1;

namespace NetDaemon.Engine.Trees.Multicast;

/// <summary>Which links a tree may use, and what they weigh. Trees with equal views share their work.</summary>
internal sealed record LinkView(string Weight, LinkFilter? Filter, bool WithDirectedLinks)
{
    public static LinkView Of(string weight, string defaultWeight, LinkFilter? filter, bool withDirectedLinks) => new(
        weight.Length > 0 ? weight : defaultWeight,
        filter is { MinCapacity: 0, ExcludeTags: [] } ? null : filter,
        withDirectedLinks);

    /// <summary>As far as the link itself decides; the state of its ends aside.</summary>
    public bool Admits(in LinkRecord link) =>
        link.IsUp && (WithDirectedLinks || !link.Directed) && (Filter is null || link.Passes(Filter));

    /// <summary>Whether traffic can take a link from one of its ends to the other now.</summary>
    public bool Leads(in LinkRecord link, int from, Topology topology) =>
        Admits(link) && (!link.Directed || link.A == from) && topology.Carries(link);
}
