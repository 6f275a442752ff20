using NetDaemon.Engine.Topologies;
using NetDaemon.Engine.Trees.Multicast.Caches;

namespace NetDaemon.Engine.Trees.Multicast;

/// <summary>
/// What the multicast trees of one network share. Nothing here is worked on until a tree asks for it.
/// </summary>
internal sealed class MulticastWork : ISharedCache
{
    private const long PathBytes = 512L << 20;
    private const long SnapshotBytes = 64L << 20;

    private readonly CachePool _paths;
    private readonly CachePool _snapshots;

    /// <summary>Made by the first tree that reacts, so in the middle of a request.</summary>
    public MulticastWork(Topology topology, Limits limits)
    {
        // Failures fill the caches too, and are never refused, so the caches must fit beside a full daemon.
        var share = (limits.Memory?.Bytes ?? long.MaxValue) / 4;
        (_paths, _snapshots) = (new(Math.Min(PathBytes, share)), new(Math.Min(SnapshotBytes, share / 8)));
        (Topology, Changes) = (topology, new NetworkChanges(topology));
    }

    public Topology Topology { get; }

    /// <summary>Of this request.</summary>
    public NetworkChanges Changes { get; private set; }

    /// <summary>The changed nodes of recent requests, from which a cache catches up.</summary>
    public Trail ChangedNodes { get; } = new();

    public void Follow(CancellationToken cancellation)
    {
        _paths.Age();
        Changes = new NetworkChanges(Topology);
        if (Changes.Nodes.Length > 0)
        {
            _snapshots.Clear();
            ChangedNodes.KeepAbout(Topology.NodeCount);
            Array.ForEach(Changes.Nodes, ChangedNodes.Add);
        }
    }

    /// <summary>The paths that a key stands for, up to date.</summary>
    public T Paths<T>(object key, Func<T> create, CancellationToken cancellation)
        where T : LivePaths
    {
        var paths = _paths.Get(key, create, (long)PathEnd.Bytes * Topology.Nodes.SlotCount);
        paths.CatchUp(cancellation);
        return paths;
    }

    /// <summary>Something that holds until the topology changes.</summary>
    public T Snapshot<T>(object key, int bytesPerLink, Func<T> create)
        where T : class =>
        _snapshots.Get(key, create, bytesPerLink * ((long)Topology.StoredLinkCount + Topology.NodeCount));

    public DenseTopology Dense(LinkView view) => Snapshot(
        (view.Filter, view.WithDirectedLinks),
        bytesPerLink: 32,
        () => new DenseTopology(Topology, view.WithDirectedLinks, view.Filter));

    /// <summary>By edge of <see cref="Dense"/>; not to be changed.</summary>
    public double[] Weights(LinkView view) => Snapshot(view, sizeof(double), () => Dense(view).Weights(view.Weight));
}
