using NetDaemon.Engine.Kinds.Multicast.Caches;
using NetDaemon.Engine.Model;
using NetDaemon.Engine.Trees;

namespace NetDaemon.Engine.Kinds.LeastCost.Mending;

/// <summary>A network as one least-cost tree may use it, during one reaction.</summary>
internal sealed class Terrain(Tree tree, MulticastWork work, LinkView view, CancellationToken cancellation)
{
    // More than rounding can take from a path of millions of links.
    private const double RoundingTicks = 1 << 22;

    private LiveDistances? _quickest;

    public Topology Topology => work.Topology;

    public TreePlacements Placements => tree.Placements;

    public LinkView View => view;

    public CancellationToken Cancellation => cancellation;

    /// <summary>Null without a limit.</summary>
    public Delays? Delays { get; } = Delays.Of(tree, work.Topology);

    public bool HasBandwidth => tree.Room is not null;

    /// <summary>The least delays from the source, whatever room there is. Trees of one source share them.</summary>
    public LiveDistances Quickest => _quickest ??= LiveDistances.From(
        new NodeSet(tree.Definition.Source), view with { Weight = WeightNames.Delay }, work, cancellation);

    /// <summary>As <see cref="Room.PriceOf(int, int)"/>. A link just taken is not booked yet.</summary>
    public long PriceOf(int link, int to) =>
        tree.Room is null || IsUplink(link, to) ? Room.Free : tree.Room.PriceOf(link, to);

    public bool IsUplink(int link, int node) => Placements[node] is { HasParent: true } held && held.Link == link;

    /// <summary>Whether an attached node leaves so much of the limit on the delay.</summary>
    public bool IsInTime(int node, double rest) => Delays is null || Delays.To(node) + rest <= Delays.Limit.Ticks;

    /// <summary>In ticks; 0 without a limit.</summary>
    public double DelayOf(int link) => Delays?.OfLink(link) ?? 0;

    /// <summary>Whether it is certain that no path to a node leaves so much of the limit on the delay.</summary>
    public bool IsTooFar(int node, double rest) => Delays is { Limit: var limit }
        && (!Quickest.Reaches(node) || limit.TicksOf(Quickest.LabelOf(node)) + rest > limit.Ticks + RoundingTicks);
}
