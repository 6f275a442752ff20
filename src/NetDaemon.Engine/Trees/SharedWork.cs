namespace NetDaemon.Engine.Trees;

/// <summary>A cache that the keepers of one network share.</summary>
internal interface ISharedCache
{
    /// <summary>Hears of each accepted request once, after its events are made and before any tree reacts.</summary>
    void Follow(CancellationToken cancellation);
}

/// <summary>The shared caches of one network, one of each type. They are dropped whenever the keepers are.</summary>
internal sealed class SharedWork
{
    private readonly List<ISharedCache> _caches = [];

    /// <summary>Those of the request to which the trees are reacting.</summary>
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

    public void Follow(RequestBudget budget)
    {
        Limits = budget.Limits;
        foreach (var cache in _caches)
        {
            cache.Follow(budget.Cancellation);
        }
    }
}
