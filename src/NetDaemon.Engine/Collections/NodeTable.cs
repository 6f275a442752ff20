using System.Buffers;
using System.Runtime.InteropServices;

namespace NetDaemon.Engine.Collections;

/// <summary>
/// A search's values by node slot, which start as the default value. It is a hash map while the search is local, and
/// an array once that costs no more than the search has.
/// </summary>
internal sealed class NodeTable<T>(int slots)
    where T : struct
{
    private const int SlotsWorthOneEntry = 64;

    private readonly Dictionary<int, T> _few = [];
    private T[]? _all;

    public T this[int node]
    {
        get => _all is not null ? _all[node] : _few.TryGetValue(node, out var value) ? value : default;
        set => Edit(node) = value;
    }

    /// <summary>Empties it, and leaves its array to other tables. A thousand trees then touch no new memory.</summary>
    public void Clear()
    {
        if (_all is not null)
        {
            ArrayPool<T>.Shared.Return(_all);
        }

        _few.Clear();
        _all = null;
    }

    private ref T Edit(int node)
    {
        if (_all is null && _few.Count < slots / SlotsWorthOneEntry)
        {
            return ref CollectionsMarshal.GetValueRefOrAddDefault(_few, node, out _);
        }

        return ref (_all ?? BecomeArray())[node];
    }

    private T[] BecomeArray()
    {
        _all = ArrayPool<T>.Shared.Rent(slots);
        Array.Clear(_all, 0, slots);
        foreach (var (node, value) in _few)
        {
            _all[node] = value;
        }

        return _all;
    }
}
