using System.Collections.Immutable;
using NetDaemon.Engine.Collections;

namespace NetDaemon.Engine.Model;

/// <summary>Finds links by tag, and knows which weights and which pairs of nodes have any.</summary>
internal sealed class LinkIndex(bool countPairs)
{
    private CowMap<string, ImmutableHashSet<int>> _tagged = new();
    private CowMap<string, int> _weights = new();
    private CowMap<(int, int), int> _pairs = new();

    public IReadOnlyCollection<int> Tagged(string tag) => _tagged.GetOrDefault(tag) ?? [];

    public bool HasWeight(string name) => _weights.TryGet(name, out _);

    public bool HasPair(int a, int b) => _pairs.Count > 0 && _pairs.TryGet(PairOf(a, b), out _);

    public void Add(int slot, in LinkRecord link) => Count(slot, link, 1);

    public void Remove(int slot, in LinkRecord link) => Count(slot, link, -1);

    public LinkIndex Fork() =>
        new(countPairs) { _tagged = _tagged.Fork(), _weights = _weights.Fork(), _pairs = _pairs.Fork() };

    private static (int, int) PairOf(int a, int b) => (Math.Min(a, b), Math.Max(a, b));

    private static void Count<TKey>(CowMap<TKey, int> counts, TKey key, int step)
        where TKey : IEquatable<TKey>
    {
        var count = counts.GetOrDefault(key) + step;
        Store(counts, key, count, count > 0);
    }

    private static void Store<TKey, TValue>(CowMap<TKey, TValue> map, TKey key, TValue value, bool keep)
        where TKey : IEquatable<TKey>
    {
        if (keep)
        {
            map.Set(key, value);
        }
        else
        {
            map.Remove(key);
        }
    }

    private void Count(int slot, in LinkRecord link, int step)
    {
        foreach (var tag in link.Tags ?? [])
        {
            var links = _tagged.GetOrDefault(tag) ?? [];
            links = step > 0 ? links.Add(slot) : links.Remove(slot);
            Store(_tagged, tag, links, !links.IsEmpty);
        }

        foreach (var name in link.Weights?.Keys ?? Array.Empty<string>())
        {
            Count(_weights, name, step);
        }

        if (countPairs)
        {
            Count(_pairs, PairOf(link.A, link.B), step);
        }
    }
}
