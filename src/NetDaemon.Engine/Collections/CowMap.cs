namespace NetDaemon.Engine.Collections;

/// <summary>A <see cref="CowTable{T}"/> of values by key.</summary>
internal sealed class CowMap<TKey, TValue>
    where TKey : IEquatable<TKey>
{
    private CowTable<(TKey Key, TValue Value)> _table = new();

    public int Count => _table.Count;

    public bool TryGet(TKey key, out TValue value)
    {
        var found = _table.TryGet(new ByKey(key), out var entry);
        value = entry.Value;
        return found;
    }

    public TValue? GetOrDefault(TKey key) => TryGet(key, out var value) ? value : default;

    public void Set(TKey key, TValue value) => _table.Set(new ByKey(key), (key, value));

    public void Remove(TKey key) => _table.Remove(new ByKey(key));

    public IEnumerable<(TKey Key, TValue Value)> Entries() => _table.Items();

    public CowMap<TKey, TValue> Fork() => new() { _table = _table.Fork() };

    private readonly struct ByKey(TKey key) : IWanted<(TKey Key, TValue Value)>
    {
        public int Hash => key.GetHashCode();

        public bool Matches(in (TKey Key, TValue Value) item) => item.Key.Equals(key);
    }
}
