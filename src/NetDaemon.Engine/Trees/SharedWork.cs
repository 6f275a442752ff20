using NetDaemon.Engine.Model;

namespace NetDaemon.Engine.Trees;

/// <summary>A cache that the keepers of one network share.</summary>
internal interface ISharedCache
{
    /// <summary>Is called once for each request, after its events are made and before any tree reacts.</summary>
    void Follow(RequestChanges changes);
}

/// <summary>The shared caches of one network, one of each type. They are dropped whenever the keepers are.</summary>
internal sealed class SharedWork
{
    private readonly List<ISharedCache> _caches = [];

    /// <summary>The limits of the request to which the trees are reacting.</summary>
    public Limits Limits { get; private set; } = Limits.None;

    public T Get<T>(Func<T> create)
        where T : class, ISharedCache
    {
        if (_caches.OfType<T>().FirstOrDefault() is not { } cache)
        {
            _caches.Add(cache = create());
        }

        return cache;
    }

    public void Follow(RequestChanges changes, Limits limits)
    {
        Limits = limits;
        foreach (var cache in _caches)
        {
            cache.Follow(changes);
        }
    }
}
