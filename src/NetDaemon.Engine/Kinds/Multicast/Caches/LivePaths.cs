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

    // Labels that are quick to solve stand in for the ends, until somebody asks for a link. Empty otherwise.
    // They are borrowed, and good only until other paths catch up.
    private double[] _labels = [];

    /// <summary>The nodes whose labels have changed.</summary>
    public NodeLog Relabelled { get; private set; } = new();

    /// <summary>Whether they were solved from tables of the whole network, which other trees have paid for.</summary>
    public bool HasOnlyLabels => _labels.Length > 0;

    public MulticastWork Work => work;

    protected LinkView View => view;

    /// <summary>Whether the labels are the bottlenecks from one origin, over links that lead both ways.</summary>
    protected virtual bool FollowsKruskal => false;

    /// <summary>Whether the labels now cost far less than a search.</summary>
    private bool IsQuickToSolve => work.IsBusyWith(view) && FollowsKruskal;

    private KruskalOrder Kruskal => work.KruskalOf(view, Weights());

    /// <summary>Infinite where there is no path.</summary>
    public double LabelOf(int node) => HasOnlyLabels ? _labels[node] : _ends[node].Rank.Label;

    public bool Reaches(int node) => LabelOf(node) < double.PositiveInfinity;

    /// <summary>Gives the hops of the path to each of some nodes that are reached.</summary>
    public Func<int, int> HopsTo(IEnumerable<int> nodes) => HasOnlyLabels
        ? Kruskal.HopsFrom(origins.Nodes[0], _labels, nodes).GetValueOrDefault
        : node => _ends[node].Rank.Hops;

    /// <summary>The last link of a node's path; -1 for an origin and where there is no path.</summary>
    public int LinkTo(int node)
    {
        if (HasOnlyLabels)
        {
            AddLinks(Array.ConvertAll(work.Dense(view).NodeSlots, LabelOf));
        }

        return _ends[node].Link;
    }

    /// <summary>Takes in every change since the last call.</summary>
    public void CatchUp(CancellationToken cancellation)
    {
        if (_ends is not [])
        {
            Lengthen();
        }

        var hasLostLabels = HasOnlyLabels && !work.QuickLabels.AreHeldBy(this, work.Topology.Nodes.SlotCount);
        var (changed, reweighed) = (_seen.ReadOn(work.ChangedNodes), Reweighed());
        if (changed is [] && reweighed is [] && !hasLostLabels)
        {
            return;
        }

        if (changed is null || reweighed is null || HasOnlyLabels || !TryMend(changed.Union(reweighed), cancellation))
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
        const int QuickShare = 128;
        var mostSteps = work.StepsOfSearch / (IsQuickToSolve ? QuickShare : 1);
        var repair = new PathRepair(this, _ends, work.Topology, mostSteps, cancellation);
        var isMended = repair.TryAround(suspects);
        work.Spend(repair.Steps, view);
        return isMended;
    }

    private void Compute(CancellationToken cancellation)
    {
        Relabelled = new NodeLog();
        var starts = Starts();
        if (starts is not [] && IsQuickToSolve)
        {
            _labels = work.QuickLabels.LendTo(this, work.Topology.Nodes.SlotCount);
            Kruskal.HeaviestFrom(origins.Nodes[0], _labels);
        }
        else
        {
            AddLinks(starts is [] ? [] : Solve(starts, cancellation));
        }
    }

    /// <param name="labels">By node of the dense topology; empty where no origin is up.</param>
    private void AddLinks(double[] labels)
    {
        Array.Fill(_ends, PathEnd.None);
        Lengthen();
        _labels = [];
        if (labels is [])
        {
            return;
        }

        var (dense, weights) = (work.Dense(view), Weights());
        var (hops, parentEdge) = FewestHops.From(dense.Graph, Starts(), (from, arc) =>
            Extend(labels[from], weights[arc.Edge]) == labels[arc.To] && labels[arc.To] < double.PositiveInfinity);
        for (var node = 0; node < hops.Length; node++)
        {
            if (hops[node] >= 0)
            {
                var link = hops[node] > 0 ? dense.LinkSlots[parentEdge[node]] : -1;
                _ends[dense.NodeSlots[node]] = new PathEnd(new Rank(labels[node], hops[node]), link);
            }
        }

        work.Spend(work.StepsOfSearch, view);
    }

    /// <summary>To the number of slots, with little to spare, since the pool counts only the slots.</summary>
    private void Lengthen()
    {
        if ((_ends.Length, work.Topology.Nodes.SlotCount) is var (held, slots) && held < slots)
        {
            Array.Resize(ref _ends, slots + (slots / 32));
            _ends.AsSpan(held).Fill(PathEnd.None);
        }
    }

    private int[] Starts() => origins.Nodes.Where(node => Origin(node).Exists).ToArray() is [_, ..] up
        ? Array.ConvertAll(up, work.Dense(view).NumberOf)
        : [];
}
