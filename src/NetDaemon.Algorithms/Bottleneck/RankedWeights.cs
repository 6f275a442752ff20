using System.Buffers;
using System.Numerics;

namespace NetDaemon.Algorithms.Bottleneck;

/// <summary>Weights as small integers in the same order, by a radix sort of their bits. Exact; O(m).</summary>
internal sealed class RankedWeights
{
    private const int DigitBits = 11;
    private const int Digits = 3;
    private const int DigitValues = 1 << DigitBits;

    // An entry is some leading bits of a weight's key, above its edge's number.
    private const int EdgeBits = 64 - (Digits * DigitBits);
    private const ulong EdgeMask = (1UL << EdgeBits) - 1;
    private const int FewEntries = 128;

    private readonly double[] _weights;
    private readonly int[] _edgeByRank;

    public RankedWeights(double[] weights)
    {
        var rented = ArrayPool<ulong>.Shared.Rent(2 * weights.Length);
        var entries = rented.AsSpan(0, weights.Length);
        for (var edge = 0; edge < entries.Length; edge++)
        {
            entries[edge] = (ulong)edge;
        }

        Sort(entries, rented.AsSpan(weights.Length, weights.Length), weights);
        (_weights, _edgeByRank) = (weights, GC.AllocateUninitializedArray<int>(weights.Length + 1));
        Rank = GC.AllocateUninitializedArray<int>(weights.Length);
        Count = 1 + Number(entries);
        ArrayPool<ulong>.Shared.Return(rented);
    }

    /// <summary>By edge, from 1. Equal weights share a rank.</summary>
    public int[] Rank { get; }

    /// <summary>Of the ranks, with rank 0, which stands for no edge.</summary>
    public int Count { get; }

    public double WeightOf(int rank) => rank == 0 ? double.NegativeInfinity : _weights[_edgeByRank[rank]];

    // Only where the leading bits are the same do the weights have to be fetched.
    private int Number(Span<ulong> sorted)
    {
        var rank = 0;
        for (var index = 0; index < sorted.Length; index++)
        {
            var edge = (int)(sorted[index] & EdgeMask);
            var isTied = index > 0 && (sorted[index] ^ sorted[index - 1]) <= EdgeMask
                && _weights[edge] == WeightOf(rank);
            rank += isTied ? 0 : 1;
            (Rank[edge], _edgeByRank[rank]) = (rank, edge);
        }

        return rank;
    }

    // The 33 leading bits in which the keys differ settle nearly everything. What they leave tied differs in at
    // most 31 bits, so one more round settles that.
    private static void Sort(Span<ulong> entries, Span<ulong> spare, double[] weights)
    {
        var (least, most) = (ulong.MaxValue, 0UL);
        foreach (var entry in entries)
        {
            var key = KeyOf(weights[entry & EdgeMask]);
            (least, most) = (Math.Min(least, key), Math.Max(most, key));
        }

        if (least >= most)
        {
            return;
        }

        var dropped = Math.Max(EdgeBits - BitOperations.LeadingZeroCount(most - least), 0);
        for (var index = 0; index < entries.Length; index++)
        {
            var edge = entries[index] & EdgeMask;
            spare[index] = ((KeyOf(weights[edge]) - least) >> dropped << EdgeBits) | edge;
        }

        SortByLeadingBits(spare[..entries.Length], entries);
        for (int start = 0, end = 1; dropped > 0 && start < entries.Length; start = end++)
        {
            while (end < entries.Length && (entries[end] ^ entries[start]) <= EdgeMask)
            {
                end++;
            }

            if (end - start > 1)
            {
                Sort(entries[start..end], spare, weights);
            }
        }
    }

    private static void SortByLeadingBits(Span<ulong> unsorted, Span<ulong> sorted)
    {
        if (unsorted.Length <= FewEntries)
        {
            unsorted.Sort();
            unsorted.CopyTo(sorted);
            return;
        }

        Distribute(unsorted, sorted, EdgeBits);
        Distribute(sorted, unsorted, EdgeBits + DigitBits);
        Distribute(unsorted, sorted, EdgeBits + (2 * DigitBits));
    }

    private static void Distribute(ReadOnlySpan<ulong> from, Span<ulong> to, int shift)
    {
        Span<int> next = stackalloc int[DigitValues];
        foreach (var entry in from)
        {
            next[(int)(entry >> shift) & (DigitValues - 1)]++;
        }

        for (int digit = 0, start = 0; digit < DigitValues; digit++)
        {
            (next[digit], start) = (start, start + next[digit]);
        }

        foreach (var entry in from)
        {
            to[next[(int)(entry >> shift) & (DigitValues - 1)]++] = entry;
        }
    }

    // Orders as the doubles do. Adding 0 makes the two zeros one.
    private static ulong KeyOf(double weight)
    {
        var bits = BitConverter.DoubleToInt64Bits(weight + 0.0);
        return (ulong)(bits ^ ((bits >> 63) | long.MinValue));
    }
}
