using System.Numerics;

namespace NetDaemon.Engine.Collections;

/// <summary>
/// A hash map with linear probing on a <see cref="CowArray{T}"/>, and so with its cheap forks. Its order of
/// enumeration differs between processes: no decision may depend on it.
/// </summary>
internal sealed class CowMap<TKey, TValue>
    where TKey : IEquatable<TKey>
{
    private CowArray<Entry> _entries = CowArray<Entry>.Zeroed(4);
    private int _size = 4;

    public int Count { get; private set; }

    public bool TryGet(TKey key, out TValue value)
    {
        ref readonly var entry = ref _entries[Locate(key, HashOf(key))];
        value = entry.Value;
        return entry.Hash != 0;
    }

    public TValue? GetOrDefault(TKey key) => _entries[Locate(key, HashOf(key))].Value;

    public void Set(TKey key, TValue value)
    {
        if (Count >= _size - (_size / 4))
        {
            Double();
        }

        var hash = HashOf(key);
        ref var entry = ref _entries.Edit(Locate(key, hash));
        Count += entry.Hash == 0 ? 1 : 0;
        entry = new Entry(key, hash, value);
    }

    public void Remove(TKey key)
    {
        var hole = Locate(key, HashOf(key));
        if (_entries[hole].Hash == 0)
        {
            return;
        }

        // Entries that probed past the hole move back into it, so there are no tombstones.
        var mask = _size - 1;
        for (var next = (hole + 1) & mask; _entries[next] is { Hash: not 0 } entry; next = (next + 1) & mask)
        {
            if (((next - HomeOf(entry.Hash)) & mask) >= ((next - hole) & mask))
            {
                _entries.Edit(hole) = entry;
                hole = next;
            }
        }

        _entries.Edit(hole) = default;
        Count--;
    }

    public IEnumerable<(TKey Key, TValue Value)> Entries()
    {
        for (var index = 0; index < _size; index++)
        {
            if (_entries[index] is { Hash: not 0 } entry)
            {
                yield return (entry.Key, entry.Value);
            }
        }
    }

    public CowMap<TKey, TValue> Fork() => new() { _entries = _entries.Fork(), _size = _size, Count = Count };

    private static uint HashOf(TKey key) => ((uint)key.GetHashCode() * 0x9E3779B1) | 1;

    private int HomeOf(uint hash) => (int)(hash >> (BitOperations.LeadingZeroCount((uint)_size) + 1));

    private int Locate(TKey key, uint hash)
    {
        for (var index = HomeOf(hash); ; index = (index + 1) & (_size - 1))
        {
            ref readonly var entry = ref _entries[index];
            if (entry.Hash == 0 || (entry.Hash == hash && entry.Key.Equals(key)))
            {
                return index;
            }
        }
    }

    private void Double()
    {
        var (old, oldSize) = (_entries, _size);
        _size *= 2;
        _entries = CowArray<Entry>.Zeroed(_size);
        for (var index = 0; index < oldSize; index++)
        {
            if (old[index] is { Hash: not 0 } entry)
            {
                _entries.Edit(Locate(entry.Key, entry.Hash)) = entry;
            }
        }
    }

    private readonly record struct Entry(TKey Key, uint Hash, TValue Value);
}
