using System.Collections.Concurrent;

namespace NetDaemon.Engine.Routes;

/// <summary>Remembers a few results, each made once however many threads ask. It forgets all when full.</summary>
internal sealed class Memo<TKey, TValue>(int capacity, Func<TKey, TValue> make)
    where TKey : notnull
{
    private readonly ConcurrentDictionary<TKey, Lazy<TValue>> _results = new();

    public TValue Get(TKey key)
    {
        if (!_results.TryGetValue(key, out var result))
        {
            if (_results.Count >= capacity)
            {
                _results.Clear();
            }

            result = _results.GetOrAdd(key, new Lazy<TValue>(() => make(key)));
        }

        return result.Value;
    }
}
