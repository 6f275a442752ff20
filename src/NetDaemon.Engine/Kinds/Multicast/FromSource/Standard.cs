using System.Runtime.CompilerServices;
using NetDaemon.Engine.Kinds.Multicast.Caches;
using NetDaemon.Engine.Model;

namespace NetDaemon.Engine.Kinds.Multicast.FromSource;

/// <summary>A link into a node.</summary>
/// <param name="Age">Above 0, and lower for an older link. Only those from one standard can be compared.</param>
internal readonly record struct WayIn(int From, int Link, long Age, bool MayBeNew);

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

    /// <summary>Lists the links into a node that would meet the standard if they were old, in no order.</summary>
    public virtual void ListWaysInto(int node, List<WayIn> ways)
    {
        foreach (var slot in Topology.LinksAt(node))
        {
            if (Topology.Links[slot].Other(node) is var from && Admits(slot, from, node, isOld: true))
            {
                ways.Add(new WayIn(from, slot, Topology.Links[slot].Order, Admits(slot, from, node, isOld: false)));
            }
        }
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
    // Where a request has paid for them, flat tables are several times as quick as the topology's records.
    private readonly (DenseTopology Dense, double[] Penalties)? _flat =
        Paths.HasOnlyLabels ? (Paths.Work.Dense(Penalties.View), Penalties.ByEdge(Paths.Work)) : null;

    public override void ListWaysInto(int node, List<WayIn> ways)
    {
        if (_flat is not var (dense, penalties))
        {
            base.ListWaysInto(node, ways);
            return;
        }

        foreach (var (number, edge) in dense.Graph.Reversed.ArcsFrom(dense.NumberOf(node)))
        {
            var (from, penalty) = (dense.NodeSlots[number], penalties[edge]);
            if (Keeps(penalty, from, node))
            {
                ways.Add(new WayIn(from, dense.LinkSlots[edge], edge + 1, MayBeNew(penalty)));
            }
        }
    }

    /// <summary>Whether an old link that works, and has this penalty, may stay.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Keeps(double penalty, int from, int to) =>
        Paths.LabelOf(from) is < double.PositiveInfinity and var label
        && (Limits is var (old, _) ? penalty <= old : double.MaxNative(label, penalty) <= Paths.LabelOf(to));

    protected override bool IsGoodEnough(in LinkRecord link, int from, int to, bool isOld) =>
        Penalties.Of(link) is var penalty && (isOld || MayBeNew(penalty)) && Keeps(penalty, from, to);

    private bool MayBeNew(double penalty) => Limits is not var (_, @new) || penalty <= @new;
}
