using System.Runtime.InteropServices;

namespace NetDaemon.Algorithms.Connectivity;

/// <summary>
/// The edges outside a spanning forest, best first. They lie in short sorted blocks, because a search tree would
/// cost an object for each of millions of edges.
/// </summary>
internal sealed class SpareEdges
{
    private const int FullBlock = 256;

    // None is empty.
    private readonly List<List<RankedEdge>> _blocks = [];

    /// <summary>Adds an edge that is worse than all so far.</summary>
    public void Append(in RankedEdge edge)
    {
        if (_blocks is [] or [.., { Count: >= FullBlock }])
        {
            _blocks.Add(new List<RankedEdge>(_blocks.Count == 0 ? 1 : FullBlock));
        }

        _blocks[^1].Add(edge);
    }

    public void Add(in RankedEdge edge)
    {
        var (index, offset) = Locate(edge);
        if (index == _blocks.Count)
        {
            Append(edge);
            return;
        }

        var block = _blocks[index];
        block.Insert(offset, edge);
        if (block.Count >= 2 * FullBlock)
        {
            _blocks.Insert(index + 1, block[FullBlock..]);
            block.RemoveRange(FullBlock, FullBlock);
        }
    }

    public void Remove(in RankedEdge edge)
    {
        var (index, offset) = Locate(edge);
        _blocks[index].RemoveAt(offset);
        if (_blocks[index].Count == 0)
        {
            _blocks.RemoveAt(index);
        }
    }

    /// <summary>The edges that are no better than a given one, best first.</summary>
    public IEnumerable<RankedEdge> From(RankedEdge edge)
    {
        for (var (index, offset) = Locate(edge); index < _blocks.Count; (index, offset) = (index + 1, 0))
        {
            for (; offset < _blocks[index].Count; offset++)
            {
                yield return _blocks[index][offset];
            }
        }
    }

    /// <summary>Where the first edge that is no better than this one stands, or else the end.</summary>
    private (int Block, int Offset) Locate(in RankedEdge edge)
    {
        var (low, high) = (0, _blocks.Count);
        while (low < high)
        {
            var middle = (low + high) / 2;
            (low, high) = _blocks[middle][^1].Rank.Beats(edge.Rank) ? (middle + 1, high) : (low, middle);
        }

        var offset = low < _blocks.Count ? CollectionsMarshal.AsSpan(_blocks[low]).BinarySearch(edge) : 0;
        return (low, offset < 0 ? ~offset : offset);
    }
}
