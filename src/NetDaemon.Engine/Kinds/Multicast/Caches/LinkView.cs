using NetDaemon.Engine.Model;
using NetDaemon.V1;

namespace NetDaemon.Engine.Kinds.Multicast.Caches;

/// <summary>Which links a tree may use, and what they weigh. Trees with equal views share their work.</summary>
internal sealed record LinkView(string Weight, LinkFilter? Filter, bool WithDirectedLinks)
{
    public static LinkView Of(TreeSpec spec)
    {
        var traits = TreeTraits.Of(spec);
        return new LinkView(
            traits.Weight?.Invoke(spec) is { Length: > 0 } weight ? weight : traits.DefaultWeight,
            spec.Filter is { MinCapacity: 0, ExcludeTags: [] } ? null : spec.Filter,
            traits.UsesDirectedLinks);
    }

    /// <summary>As far as the link itself decides; the state of its ends aside.</summary>
    public bool Admits(in LinkRecord link) =>
        link.IsUp && (WithDirectedLinks || !link.Directed) && (Filter is null || link.Passes(Filter));

    /// <summary>Whether traffic can take a link from one of its ends to the other now.</summary>
    public bool Leads(in LinkRecord link, int from, Topology topology) =>
        Admits(link) && (!link.Directed || link.A == from) && topology.Carries(link);
}
