using NetDaemon.Algorithms;
using NetDaemon.Algorithms.Bottleneck;
using NetDaemon.Engine.Model;

namespace NetDaemon.Engine.Kinds.Multicast.Caches;

/// <summary>
/// The best paths from some origins to every node: the least label, then the fewest hops, then the oldest last link.
/// That leaves no tie, so they depend on the topology alone, whether they were computed afresh or mended.
/// </summary>
internal abstract class LivePaths(MulticastWork work, LinkView view, NodeSet origins, double originLabel)
{
    private PathEnd[] _ends = [];
    private LogReader _seen;

    /// <summary>The nodes whose labels have changed.</summary>
    public NodeLog Relabelled { get; private set; } = new();

    protected MulticastWork Work => work;

    protected LinkView View => view;

    /// <summary>Infinite where there is no path.</summary>
    public double LabelOf(int node) => _ends[node].Rank.Label;

    public bool Reaches(int node) => _ends[node].Exists;

    public int HopsTo(int node) => _ends[node].Rank.Hops;

    /// <summary>The last link of a node's path; -1 for an origin and where there is no path.</summary>
    public int LinkTo(int node) => _ends[node].Link;

    /// <summary>Takes in every change since the last call.</summary>
    public void CatchUp(CancellationToken cancellation)
    {
        Arrays.Grow(ref _ends, work.Topology.Nodes.SlotCount, PathEnd.None);
        var (changed, reweighed) = (_seen.ReadOn(work.ChangedNodes), Reweighed());
        if (changed is [] && reweighed is [])
        {
            return;
        }

        if (changed is null || reweighed is null
            || !new PathRepair(this, _ends, work.Topology, cancellation).TryAround(changed.Union(reweighed)))
        {
            Compute(cancellation);
        }
    }

    /// <summary>The path of no links, where a node is an origin that is up.</summary>
    public PathEnd Origin(int node) => origins.Contains(node) && work.Topology.Nodes[node].IsUp
        ? new PathEnd(new Rank(originLabel, 0), -1)
        : PathEnd.None;

    /// <summary>The path that a node offers to its neighbour at the other end of a link.</summary>
    public PathEnd Offer(int from, int slot, in LinkRecord link) =>
        _ends[from] is { Exists: true, Rank: var (label, hops) } && view.Leads(link, from, work.Topology)
        && Extend(label, WeightOf(link)) is < double.PositiveInfinity and var extended
            ? new PathEnd(new Rank(extended, hops + 1), slot)
            : PathEnd.None;

    /// <summary>The label of a path that goes on by a link of this weight. It is never less.</summary>
    protected abstract double Extend(double label, double weight);

    protected abstract double WeightOf(in LinkRecord link);

    /// <summary>From scratch, by node and by edge of the dense topology.</summary>
    protected abstract (double[] Labels, double[] Weights) Solve(int[] origins, CancellationToken cancellation);

    /// <summary>The ends of unchanged links that weigh differently since the last call; null for all.</summary>
    protected virtual int[]? Reweighed() => [];

    private void Compute(CancellationToken cancellation)
    {
        Array.Fill(_ends, PathEnd.None);
        Relabelled = new NodeLog();
        if (origins.Nodes.Where(node => Origin(node).Exists).ToArray() is not [_, ..] up)
        {
            return;
        }

        var dense = work.Dense(view);
        var starts = Array.ConvertAll(up, dense.NumberOf);
        var (labels, weights) = Solve(starts, cancellation);
        var (hops, parentEdge) = FewestHops.From(dense.Graph, starts, (from, arc) =>
            Extend(labels[from], weights[arc.Edge]) == labels[arc.To] && labels[arc.To] < double.PositiveInfinity);
        for (var node = 0; node < hops.Length; node++)
        {
            if (hops[node] >= 0)
            {
                var link = hops[node] > 0 ? dense.LinkSlots[parentEdge[node]] : -1;
                _ends[dense.NodeSlots[node]] = new PathEnd(new Rank(labels[node], hops[node]), link);
            }
        }
    }
}
