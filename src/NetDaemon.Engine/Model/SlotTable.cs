using System.Runtime.CompilerServices;
using NetDaemon.Algorithms;
using NetDaemon.Engine.Collections;

namespace NetDaemon.Engine.Model;

internal interface ISlotRecord
{
    string Id { get; }

    /// <summary>The place in the order of arrival, which settles ties; 0 where the slot is empty.</summary>
    long Order { get; }
}

/// <summary>
/// Nodes or links by small reusable numbers, their slots. Within a request an id keeps its slot, even if it leaves
/// and comes back. Slots differ after a restart, so ties go by <see cref="ISlotRecord.Order"/>, never by slot.
/// </summary>
internal sealed class SlotTable<T>
    where T : struct, ISlotRecord
{
    private readonly Dictionary<int, T> _before = [];
    private CowArray<T> _records = new();

    // It holds no id, so the collector never has to look through it.
    private CowTable<int> _slots = new();
    private CowArray<int> _free = new();
    private int _freeCount;

    /// <summary>Every slot is below this.</summary>
    public int SlotCount { get; private set; }

    /// <summary>The slots that this request has written, each with what it held before.</summary>
    public Dictionary<int, T> Changed => _before;

    public ref readonly T this[int slot] => ref _records[slot];

    /// <summary>The slot of an id, or -1.</summary>
    public int Find(string id) =>
        _slots.TryGet(new ById(id, _records), out var slot) && _records[slot].Order != 0 ? slot : -1;

    /// <summary>As <see cref="Find"/>, but also finds what this request has removed.</summary>
    public int FindEvenIfRemoved(string id) => _slots.TryGet(new ById(id, _records), out var slot) ? slot : -1;

    /// <summary>
    /// The slot of an id that is known to be here, by its hash alone, between requests; -1 unless just one has it.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int FindKnown(int hash) => _slots.TryGetOnly(hash, out var slot) ? slot : -1;

    public void PrefetchSlot(int slot) => _records.Prefetch(slot);

    /// <summary>Brings into the processor's cache the place where the search for an id begins.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Prefetch(int hash) => _slots.Prefetch(hash);

    /// <summary>
    /// Brings in all that finding some ids will read. A search in a large table misses the cache three times in a row,
    /// and taken in stages the misses of many searches overlap.
    /// </summary>
    /// <param name="hashes">Each is replaced by the slot that it probably has, or by -1.</param>
    public void Prefetch(Span<int> hashes)
    {
        foreach (var hash in hashes)
        {
            Prefetch(hash);
        }

        foreach (ref var found in hashes)
        {
            found = FindKnown(found);
        }

        PrefetchIds(hashes);
    }

    /// <summary>Brings in the records of some slots, and then their ids. A negative slot is passed over.</summary>
    public void PrefetchIds(ReadOnlySpan<int> slots)
    {
        foreach (var slot in slots)
        {
            PrefetchSlot(slot);
        }

        foreach (var slot in slots)
        {
            Cache.PrefetchObject(slot >= 0 ? _records[slot].Id : null);
        }
    }

    /// <summary>The slots in use, oldest first.</summary>
    public int[] InOrder()
    {
        var (slots, orders, count) = (new int[_slots.Count], new long[_slots.Count], 0);
        for (var slot = 0; slot < SlotCount; slot++)
        {
            if (_records[slot].Order is not 0 and var order)
            {
                (slots[count], orders[count++]) = (slot, order);
            }
        }

        Array.Sort(orders, slots, 0, count);
        Array.Resize(ref slots, count);
        return slots;
    }

    /// <summary>The slot that a new record with this id is to be written to, before any other call.</summary>
    public int Reserve(string id)
    {
        var wanted = new ById(id, _records);
        return _slots.TryGet(wanted, out var slot) ? slot : Add(wanted, default);
    }

    /// <summary>Adds a record between requests, with no undo. Gives its slot; -1 where its id is taken.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Install(in T record, int hash)
    {
        var wanted = new ById(record.Id, hash, _records);
        return _slots.TryGet(wanted, out _) ? -1 : Add(wanted, record);
    }

    public void Write(int slot, in T record)
    {
        ref var held = ref _records.Edit(slot);
        _before.TryAdd(slot, held);
        held = record;
    }

    /// <summary>Ends a request: the slots that it emptied become free.</summary>
    public void Settle()
    {
        foreach (var slot in _before.Keys)
        {
            if (_records[slot].Order == 0)
            {
                _slots.Remove(new ById(_records[slot].Id, _records));
                _records.Edit(slot) = default;
                _free.Edit(_freeCount++) = slot;
            }
        }

        _before.Reset();
    }

    public SlotTable<T> Fork() => new()
    {
        _records = _records.Fork(),
        _slots = _slots.Fork(),
        _free = _free.Fork(),
        _freeCount = _freeCount,
        SlotCount = SlotCount,
    };

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Add(ById wanted, in T record)
    {
        var slot = _freeCount > 0 ? _free[--_freeCount] : SlotCount++;
        _records.Edit(slot) = record;
        _slots.Set(wanted, slot);
        return slot;
    }

    private readonly struct ById(string id, int hash, CowArray<T> records) : IWanted<int>
    {
        public ById(string id, CowArray<T> records)
            : this(id, id.GetHashCode(), records)
        {
        }

        public int Hash => hash;

        public bool Matches(in int item) => records[item].Id == id;
    }
}
