using System.Runtime.CompilerServices;

namespace NetDaemon.Algorithms.Routing.Labelling;

/// <summary>
/// Rows of one width that grow by small pages. Growing copies nothing and stays off the large object heap, where
/// fresh memory would take a third of a short search's time.
/// </summary>
internal struct Pages<T>(int width, SearchBudget budget)
    where T : struct
{
    private const int PageBits = 9;
    private const int PageRows = 1 << PageBits;

    private T[][] _pages = [];

    public int Count { get; private set; }

    /// <summary>The first element of a row.</summary>
    public readonly ref T this[int row] => ref _pages[row >> PageBits][(row & (PageRows - 1)) * width];

    public readonly Span<T> Row(int row) => _pages[row >> PageBits].AsSpan((row & (PageRows - 1)) * width, width);

    /// <summary>The number of a new row of default values.</summary>
    public int Add()
    {
        if ((Count & (PageRows - 1)) == 0)
        {
            AddPage();
        }

        return Count++;
    }

    private void AddPage()
    {
        budget.Hold((long)PageRows * width * Unsafe.SizeOf<T>());
        Arrays.Grow(ref _pages, (Count >> PageBits) + 1, []);
        _pages[Count >> PageBits] = new T[PageRows * width];
    }
}
