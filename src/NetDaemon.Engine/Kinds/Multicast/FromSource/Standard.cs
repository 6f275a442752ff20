using NetDaemon.Engine.Kinds.Multicast.Caches;
using NetDaemon.Engine.Model;

namespace NetDaemon.Engine.Kinds.Multicast.FromSource;

/// <summary>What a link must meet to stay in a tree, or to enter it. A tree of such links keeps its promises.</summary>
/// <param name="Paths">From the source. Each of their links meets the standard.</param>
internal abstract record Standard(Topology Topology, LinkView View, LivePaths Paths)
{
    public bool Admits(int slot, int from, int to, bool isOld)
    {
        ref readonly var link = ref Topology.Links[slot];
        return link.Joins(from, to) && Paths.Reaches(from) && View.Leads(link, from, Topology)
            && IsGoodEnough(link, from, to, isOld);
    }

    protected abstract bool IsGoodEnough(in LinkRecord link, int from, int to, bool isOld);
}

/// <param name="Limits">
/// The worst penalty for an old link and for a new one; null where the path to every node must be optimal.
/// </param>
internal sealed record PenaltyStandard(
    Topology Topology, Penalties Penalties, LivePaths Paths, (double Old, double New)? Limits)
    : Standard(Topology, Penalties.View, Paths)
{
    protected override bool IsGoodEnough(in LinkRecord link, int from, int to, bool isOld) => Limits is var (old, @new)
        ? Penalties.Of(link) <= (isOld ? old : @new)
        : Math.Max(Paths.LabelOf(from), Penalties.Of(link)) <= Paths.LabelOf(to);
}
