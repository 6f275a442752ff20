using NetDaemon.Engine.Model;

namespace NetDaemon.Engine.Kinds.Multicast.FromSource;

/// <summary>What a link must meet to stay in a tree, or to enter it. A tree of such links keeps its promises.</summary>
/// <param name="Limits">
/// The worst penalty for an old link and for a new one; null where the path to every node must be optimal.
/// </param>
internal sealed record Standard(
    Topology Topology, Penalties Penalties, BottleneckPathTree Paths, (double Old, double New)? Limits)
{
    public bool Admits(int slot, int from, int to, bool isOld)
    {
        ref readonly var link = ref Topology.Links[slot];
        return link.Joins(from, to) && Paths.Reaches(from) && Penalties.View.Leads(link, from, Topology)
            && (Limits is var (old, @new)
                ? Penalties.Of(link) <= (isOld ? old : @new)
                : Math.Max(Paths.LabelOf(from), Penalties.Of(link)) <= Paths.LabelOf(to));
    }
}
