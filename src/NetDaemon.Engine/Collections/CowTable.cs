using System.Numerics;
using System.Runtime.CompilerServices;

namespace NetDaemon.Engine.Collections;

/// <summary>What a <see cref="CowTable{T}"/> is asked for.</summary>
internal interface IWanted<T>
{
    int Hash { get; }

    bool Matches(in T item);
}

/// <summary>
/// A hash table with linear probing on a <see cref="CowArray{T}"/>, and so with its cheap forks. Its order of
/// enumeration differs between processes: no decision may depend on it.
/// </summary>
internal sealed class CowTable<T>
    where T : struct
{
    private CowArray<Entry> _entries = CowArray<Entry>.Zeroed(4);
    private int _size = 4;

    public int Count { get; private set; }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool TryGet<TWanted>(TWanted wanted, out T item)
        where TWanted : struct, IWanted<T>
    {
        ref readonly var entry = ref _entries[Locate(wanted, Stored(wanted.Hash))];
        item = entry.Item;
        return entry.Hash != 0;
    }

    /// <summary>The item with a hash, unless there is none or several.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool TryGetOnly(int hash, out T item)
    {
        (var (stored, count), item) = ((Stored(hash), 0), default);
        for (var index = HomeOf(stored); _entries[index] is { Hash: not 0 } entry; index = (index + 1) & (_size - 1))
        {
            (item, count) = entry.Hash == stored ? (entry.Item, count + 1) : (item, count);
        }

        return count == 1;
    }

    /// <summary>Brings into the processor's cache the place where a search would begin.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Prefetch(int hash) => _entries.Prefetch(HomeOf(Stored(hash)));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Set<TWanted>(TWanted wanted, T item)
        where TWanted : struct, IWanted<T>
    {
        if (Count >= _size - (_size / 4))
        {
            Double();
        }

        var hash = Stored(wanted.Hash);
        ref var entry = ref _entries.Edit(Locate(wanted, hash));
        Count += entry.Hash == 0 ? 1 : 0;
        entry = new Entry(hash, item);
    }

    public void Remove<TWanted>(TWanted wanted)
        where TWanted : struct, IWanted<T>
    {
        var hole = Locate(wanted, Stored(wanted.Hash));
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

    public IEnumerable<T> Items()
    {
        for (var index = 0; index < _size; index++)
        {
            if (_entries[index] is { Hash: not 0 } entry)
            {
                yield return entry.Item;
            }
        }
    }

    public CowTable<T> Fork() => new() { _entries = _entries.Fork(), _size = _size, Count = Count };

    /// <summary>Mixed, and never 0, which marks an empty entry.</summary>
    private static uint Stored(int hash) => ((uint)hash * 0x9E3779B1) | 1;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int HomeOf(uint hash) => (int)(hash >> (BitOperations.LeadingZeroCount((uint)_size) + 1));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Locate<TWanted>(TWanted wanted, uint hash)
        where TWanted : struct, IWanted<T>
    {
        for (var index = HomeOf(hash); ; index = (index + 1) & (_size - 1))
        {
            ref readonly var entry = ref _entries[index];
            if (entry.Hash == 0 || (entry.Hash == hash && wanted.Matches(entry.Item)))
            {
                return index;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Double()
    {
        var (old, oldSize) = (_entries, _size);
        _size *= 2;
        _entries = CowArray<Entry>.Zeroed(_size);
        for (var index = 0; index < oldSize; index++)
        {
            if (old[index] is { Hash: not 0 } entry)
            {
                _entries.Edit(Locate(default(EmptyEntry), entry.Hash)) = entry;
            }
        }
    }

    private readonly record struct Entry(uint Hash, T Item);

    private readonly struct EmptyEntry : IWanted<T>
    {
        public int Hash => 0;

        public bool Matches(in T item) => false;
    }
}
