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

    // Labels that are quick to solve go without their hops and links, until somebody asks for those.
    private bool _hasOnlyLabels;

    /// <summary>The nodes whose labels have changed.</summary>
    public NodeLog Relabelled { get; private set; } = new();

    protected MulticastWork Work => work;

    protected LinkView View => view;

    /// <summary>Whether the labels now cost far less than a search.</summary>
    protected virtual bool IsQuickToSolve => false;

    private PathEnd[] WholeEnds => _hasOnlyLabels ? AddLinks() : _ends;

    /// <summary>Infinite where there is no path.</summary>
    public double LabelOf(int node) => _ends[node].Rank.Label;

    public bool Reaches(int node) => _ends[node].Exists;

    public int HopsTo(int node) => WholeEnds[node].Rank.Hops;

    /// <summary>The last link of a node's path; -1 for an origin and where there is no path.</summary>
    public int LinkTo(int node) => WholeEnds[node].Link;

    /// <summary>Takes in every change since the last call.</summary>
    public void CatchUp(CancellationToken cancellation)
    {
        // With little to spare, since the pool counts only the slots.
        if ((_ends.Length, work.Topology.Nodes.SlotCount) is var (held, slots) && held < slots)
        {
            Array.Resize(ref _ends, slots + (slots / 32));
            _ends.AsSpan(held).Fill(PathEnd.None);
        }

        var (changed, reweighed) = (_seen.ReadOn(work.ChangedNodes), Reweighed());
        if (changed is [] && reweighed is [])
        {
            return;
        }

        if (changed is null || reweighed is null || _hasOnlyLabels || !TryMend(changed.Union(reweighed), cancellation))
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

    /// <summary>By edge of the dense topology.</summary>
    protected abstract double[] Weights();

    /// <summary>The labels from scratch, by node of the dense topology.</summary>
    protected abstract double[] Solve(int[] origins, CancellationToken cancellation);

    /// <summary>The ends of unchanged links that weigh differently since the last call; null for all.</summary>
    protected virtual int[]? Reweighed() => [];

    private bool TryMend(IEnumerable<int> suspects, CancellationToken cancellation)
    {
        const int QuickShare = 32;
        var mostSteps = work.StepsOfSearch / (IsQuickToSolve ? QuickShare : 1);
        var repair = new PathRepair(this, _ends, work.Topology, mostSteps, cancellation);
        var isMended = repair.TryAround(suspects);
        work.Steps += repair.Steps;
        return isMended;
    }

    private void Compute(CancellationToken cancellation)
    {
        Array.Fill(_ends, PathEnd.None);
        (Relabelled, _hasOnlyLabels) = (new NodeLog(), false);
        if (Starts() is not [_, ..] starts)
        {
            return;
        }

        var (slots, labels) = (work.Dense(view).NodeSlots, Solve(starts, cancellation));
        for (var node = 0; node < labels.Length; node++)
        {
            _ends[slots[node]] = new PathEnd(new Rank(labels[node], 0), -1);
        }

        _hasOnlyLabels = IsQuickToSolve;
        if (!_hasOnlyLabels)
        {
            AddLinks();
        }
    }

    private PathEnd[] AddLinks()
    {
        var (dense, weights) = (work.Dense(view), Weights());
        var labels = Array.ConvertAll(dense.NodeSlots, LabelOf);
        var (hops, parentEdge) = FewestHops.From(dense.Graph, Starts(), (from, arc) =>
            Extend(labels[from], weights[arc.Edge]) == labels[arc.To] && labels[arc.To] < double.PositiveInfinity);
        for (var node = 0; node < hops.Length; node++)
        {
            if (hops[node] > 0)
            {
                _ends[dense.NodeSlots[node]] =
                    new PathEnd(new Rank(labels[node], hops[node]), dense.LinkSlots[parentEdge[node]]);
            }
        }

        (_hasOnlyLabels, work.Steps) = (false, work.Steps + work.StepsOfSearch);
        return _ends;
    }

    private int[] Starts() => origins.Nodes.Where(node => Origin(node).Exists).ToArray() is [_, ..] up
        ? Array.ConvertAll(up, work.Dense(view).NumberOf)
        : [];
}
