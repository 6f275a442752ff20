namespace NetDaemon.Algorithms.Capacitated.Building;

/// <summary>
/// Leftist heaps over the items 0..count-1, by cost and then rank. A heap is named by its least item, or by -1 when it
/// is empty.
/// </summary>
internal sealed class MeldableHeaps(int count)
{
    private readonly Item[] _items = new Item[count];

    public double CostOf(int item) => _items[item].Cost;

    /// <summary>A heap of one item, which must be in no other.</summary>
    public int Single(int item, double cost, long rank)
    {
        _items[item] = new Item(cost, rank, -1, -1, 1);
        return item;
    }

    public int WithoutLeast(int heap) => Meld(_items[heap].Left, _items[heap].Right);

    public int Meld(int one, int other)
    {
        if (one < 0 || other < 0)
        {
            return Math.Max(one, other);
        }

        ref var top = ref _items[one];
        if (_items[other].Cost < top.Cost || (_items[other].Cost == top.Cost && _items[other].Rank < top.Rank))
        {
            return Meld(other, one);
        }

        var melded = Meld(top.Right, other);
        (top.Left, top.Right) = SpineOf(top.Left) >= SpineOf(melded) ? (top.Left, melded) : (melded, top.Left);
        top.Spine = SpineOf(top.Right) + 1;
        return one;
    }

    private int SpineOf(int heap) => heap < 0 ? 0 : _items[heap].Spine;

    private record struct Item(double Cost, long Rank, int Left, int Right, int Spine);
}
