using System.Runtime.CompilerServices;
using NetDaemon.Algorithms;

namespace NetDaemon.Engine.Collections;

/// <summary>
/// An unbounded array whose forks share pages until one side writes. A fork costs one reference for each page.
/// Each side belongs to one thread at a time; one that nobody writes or forks may be read by many.
/// </summary>
internal sealed class CowArray<T>
    where T : struct
{
    public const int PageSize = 1 << PageBits;

    private const int PageBits = 8;
    private const int SmallestPage = 4;

    // The pages of a large array live long and are all of one size, so the collector gains nothing by moving them.
    private const int ManyPages = 256;

    private T[][] _pages = [];
    private bool[] _owned = [];

    /// <summary>An element that was written before, or that lies in the range given to <see cref="Zeroed"/>.</summary>
    public ref readonly T this[int index]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => ref _pages[index >> PageBits][index & (PageSize - 1)];
    }

    public static CowArray<T> Zeroed(int length)
    {
        var pages = (length + PageSize - 1) >> PageBits;
        var empty = new T[Math.Min(length, PageSize)];
        return new CowArray<T> { _pages = [.. Enumerable.Repeat(empty, pages)], _owned = new bool[pages] };
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public T GetOrDefault(int index) =>
        PageOf(index) is var page && (index & (PageSize - 1)) is var offset && offset < page.Length
            ? page[offset]
            : default;

    /// <summary>The page of an element. It is short or empty where the rest was never written.</summary>
    public ReadOnlySpan<T> PageOf(int index) =>
        (uint)(index >> PageBits) < (uint)_pages.Length ? _pages[index >> PageBits] : [];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Prefetch(int index)
    {
        if ((uint)(index >> PageBits) < (uint)_pages.Length)
        {
            Cache.Prefetch(_pages[index >> PageBits], index & (PageSize - 1));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ref T Edit(int index)
    {
        var (page, offset) = (index >> PageBits, index & (PageSize - 1));
        if (page >= _owned.Length || !_owned[page] || offset >= _pages[page].Length)
        {
            Own(page, offset);
        }

        return ref _pages[page][offset];
    }

    public CowArray<T> Fork()
    {
        Array.Clear(_owned);
        return new CowArray<T> { _pages = [.. _pages], _owned = new bool[_owned.Length] };
    }

    private void Own(int page, int offset)
    {
        Arrays.Grow(ref _pages, page + 1, []);
        Array.Resize(ref _owned, _pages.Length);

        // The first page starts small, for the sake of daemons with thousands of small networks.
        var old = _pages[page];
        var wanted = page > 0 ? PageSize : Math.Clamp(2 * offset, SmallestPage, PageSize);
        _pages[page] = GC.AllocateArray<T>(Math.Max(old.Length, wanted), pinned: _pages.Length > ManyPages);
        old.CopyTo(_pages[page], 0);
        _owned[page] = true;
    }
}
