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

    public void Follow(RequestChanges changes)
    {
        _paths.Age();
        Changes = changes.Paths;
        if (Changes.Nodes.Length > 0)
        {
            _derived.Clear();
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

    /// <summary>A value that is derived from the topology, and kept until that changes.</summary>
    public T Derived<T>(object key, int bytesPerLink, Func<T> create)
        where T : class =>
        _derived.Get(key, create, bytesPerLink * ((long)Topology.StoredLinkCount + Topology.NodeCount));

    public DenseTopology Dense(LinkView view) => Derived(
        (view.Filter, view.WithDirectedLinks),
        bytesPerLink: 32,
        () => new DenseTopology(Topology, view.WithDirectedLinks, view.Filter));

    /// <summary>By edge of <see cref="Dense"/>; not to be changed.</summary>
    public double[] Weights(LinkView view) => Derived(view, sizeof(double), () => Dense(view).Weights(view.Weight));
}
