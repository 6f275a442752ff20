using System.Runtime.CompilerServices;

namespace NetDaemon.Algorithms.Routing;

/// <summary>
/// A heap of items by least key. Equal keys are ordered by a comparison, if given, then by age. The least item pushed
/// since the last pop is kept outside the heap, since a well guided search pops it next.
/// </summary>
internal sealed class Frontier(Comparison<int>? ties = null, SearchBudget? budget = null)
{
    private Entry[] _heap = new Entry[64];
    private int _count;
    private Entry _beside;
    private bool _hasBeside;
    private int _tickets;

    public void Push(int item, double key)
    {
        var entry = new Entry(key, item, _tickets++);
        if (!_hasBeside)
        {
            (_beside, _hasBeside) = (entry, true);
            return;
        }

        if (Precedes(entry, _beside))
        {
            (entry, _beside) = (_beside, entry);
        }

        if (_count == _heap.Length)
        {
            budget?.Hold((long)_count * Unsafe.SizeOf<Entry>());
            Array.Resize(ref _heap, 2 * _count);
        }

        Raise(entry, _count++);
    }

    public bool TryPop(out int item, out double key)
    {
        if (!_hasBeside && _count == 0)
        {
            (item, key) = (0, 0);
            return false;
        }

        var least = _hasBeside ? _beside : _heap[--_count];
        _hasBeside = false;
        if (_count > 0 && Precedes(_heap[0], least))
        {
            (least, var other) = (_heap[0], least);
            Raise(other, SinkTop());
        }

        (item, key) = (least.Item, least.Key);
        return true;
    }

    /// <summary>Sinks a hole from the top all the way down, since what fills it belongs near the bottom.</summary>
    private int SinkTop()
    {
        var (heap, count, hole) = (_heap, _count, 0);
        for (var child = 1; child < count; child = (2 * hole) + 1)
        {
            if (child + 1 < count)
            {
                // Which child is less cannot be predicted, so this is written to need no branch for it.
                var (left, right) = (heap[child].Key, heap[child + 1].Key);
                child += left != right ? (right < left ? 1 : 0) : WinsTie(heap[child + 1], heap[child]) ? 1 : 0;
            }

            heap[hole] = heap[child];
            hole = child;
        }

        return hole;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Raise(Entry entry, int hole)
    {
        var heap = _heap;
        for (; hole > 0 && Precedes(entry, heap[(hole - 1) >> 1]); hole = (hole - 1) >> 1)
        {
            heap[hole] = heap[(hole - 1) >> 1];
        }

        heap[hole] = entry;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool Precedes(in Entry one, in Entry other) =>
        one.Key < other.Key || (one.Key == other.Key && WinsTie(one, other));

    private bool WinsTie(Entry one, Entry other) =>
        ties?.Invoke(one.Item, other.Item) is { } order and not 0 ? order < 0 : one.Ticket < other.Ticket;

    private readonly record struct Entry(double Key, int Item, int Ticket);
}
