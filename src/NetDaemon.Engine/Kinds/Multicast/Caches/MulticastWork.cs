using NetDaemon.Algorithms.Bottleneck;
using NetDaemon.Algorithms.Graphs;
using NetDaemon.Engine.Model;
using NetDaemon.Engine.Trees;

namespace NetDaemon.Engine.Kinds.Multicast.Caches;

/// <summary>
/// What the multicast trees of one network share. Nothing here is worked on until a tree asks for it.
/// </summary>
internal sealed class MulticastWork : ISharedCache
{
    private const long PathBytes = 512L << 20;
    private const long DerivedBytes = 64L << 20;

    private readonly CachePool _paths;
    private readonly CachePool _derived;
    private readonly Dictionary<PathMeasure, List<Gain>> _gains = [];
    private readonly Dictionary<LinkView, LazySearch> _surroundings = [];
    private readonly Dictionary<LinkView, long> _steps = [];
    private SearchCredit? _credit;

    /// <summary>Made by the first tree that reacts, so in the middle of a request.</summary>
    public MulticastWork(Topology topology, PathChanges changes, Limits limits)
    {
        // Failures fill the caches too, and are never refused, so the caches must fit beside a full daemon.
        var share = (limits.Memory?.Bytes ?? long.MaxValue) / 4;
        (_paths, _derived) = (new(Math.Min(PathBytes, share)), new(Math.Min(DerivedBytes, share / 8)));
        (Topology, Changes) = (topology, changes);
    }

    public Topology Topology { get; }

    /// <summary>Of this request.</summary>
    public PathChanges Changes { get; private set; }

    /// <summary>The changed nodes of recent requests, from which a cache catches up.</summary>
    public NodeLog ChangedNodes { get; } = new();

    /// <summary>About the steps of one search of the whole network.</summary>
    public long StepsOfSearch => 64 + Topology.NodeCount + (long)Topology.StoredLinkCount;

    public LentLabels QuickLabels { get; } = new();

    public Outages Outages { get; } = new();

    /// <summary>For this request's searches around its changes.</summary>
    public SearchCredit Credit => _credit ??= new SearchCredit(Topology.NodeCount);

    public void Follow(RequestChanges changes)
    {
        _paths.Age();
        (Changes, _credit) = (changes.Paths, null);
        _steps.Clear();
        _gains.Clear();
        _surroundings.Clear();
        Outages.Follow(Changes);
        if (Changes.Nodes.Length > 0)
        {
            _derived.Clear();
            ChangedNodes.KeepAbout(Topology.NodeCount);
            Array.ForEach(Changes.Nodes, ChangedNodes.Add);
        }
    }

    /// <summary>Notes steps that this request has spent on paths.</summary>
    public void Spend(long steps, LinkView view) => _steps[view] = _steps.GetValueOrDefault(view) + steps;

    /// <summary>Whether this request has done enough in a view to pay for a table of the whole network.</summary>
    public bool IsBusyWith(LinkView view) => _steps.GetValueOrDefault(view) > 4 * StepsOfSearch;

    /// <summary>The paths that a key stands for, up to date.</summary>
    public T Paths<T>(object key, Func<T> create, CancellationToken cancellation)
        where T : LivePaths
    {
        var paths = _paths.Get(key, create, (long)PathEnd.Bytes * Topology.Nodes.SlotCount);
        paths.CatchUp(cancellation);
        return paths;
    }

    /// <summary>The paths that a key stands for if they are still held, however far behind they are.</summary>
    public LivePaths? HeldPaths(object key) => _paths.Find(key) as LivePaths;

    /// <summary>The links that this request has made better by some measure.</summary>
    public List<Gain> Gains(PathMeasure measure) =>
        _gains.GetValueOrDefault(measure) ?? (_gains[measure] = Gain.AllOf(Changes, measure, Topology));

    /// <summary>False only where this request has improved no path from a tree's source to one of its nodes.</summary>
    /// <param name="useless">A link with this weight, or a worse one, is known to be of no use.</param>
    /// <param name="hasPaths">Whether the paths from that source are still held.</param>
    public bool MayImprove(
        TreePaths tree, PathMeasure measure, double useless, bool hasPaths, CancellationToken cancellation)
    {
        Credit.GrantFor(hasPaths);
        foreach (var gain in Gains(measure))
        {
            if (gain.Weight < useless && gain.MayImprove(tree, Credit, cancellation))
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>Each node's distance to the nearest of the nodes that this request has changed.</summary>
    public LazySearch Surroundings(LinkView view) => _surroundings.GetValueOrDefault(view) ?? (_surroundings[view] =
        new LazySearch(Topology, new PathMeasure(view, Adds: true), isBackward: true).From(Changes.Nodes));

    /// <summary>A value that is derived from the topology, and kept until that changes.</summary>
    public T Derived<T>(object key, int bytesPerLink, Func<T> create)
        where T : class =>
        _derived.Get(key, create, bytesPerLink * ((long)Topology.StoredLinkCount + Topology.NodeCount));

    public DenseTopology Dense(LinkView view) => Derived(
        (view.Filter, view.WithDirectedLinks),
        bytesPerLink: 32,
        () => new DenseTopology(Topology, view.WithDirectedLinks, view.Filter));

    /// <summary>Its nodes are slots.</summary>
    /// <param name="weights">By edge of <see cref="Dense"/>, and derived themselves.</param>
    public KruskalOrder KruskalOf(LinkView view, double[] weights) => Derived(weights, bytesPerLink: 40, () =>
    {
        var edges = Array.ConvertAll(
            Dense(view).LinkSlots, slot => new Edge(Topology.Links[slot].A, Topology.Links[slot].B));
        return new KruskalOrder(new Graph(Topology.Nodes.SlotCount, edges), weights);
    });

    /// <summary>By edge of <see cref="Dense"/>; not to be changed.</summary>
    public double[] Weights(LinkView view) => Derived(view, sizeof(double), () => Dense(view).Weights(view.Weight));
}
