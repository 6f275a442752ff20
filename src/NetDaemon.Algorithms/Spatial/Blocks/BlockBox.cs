using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace NetDaemon.Algorithms.Spatial.Blocks;

/// <summary>Where a block or a box stands in the box above it. The default value is nowhere.</summary>
internal readonly record struct BoxSlot(BlockBox? Box, int Slot);

/// <summary>
/// A node of a <see cref="BlockTree"/>. It holds the summaries of its blocks or smaller boxes in columns, so that a
/// search scores them all at once.
/// </summary>
internal sealed class BlockBox
{
    public const int Slots = 16;
    public const int Vectors = Slots / Lanes.Count;

    private Column _spare, _lowX, _highX, _lowY, _highY, _lowZ, _highZ, _gateCost, _excess;
    private Ranks _leastRanks;
    private Contents _contents;

    public BlockBox(bool holdsBlocks)
    {
        HoldsBlocks = holdsBlocks;
        for (var slot = 0; slot < Slots; slot++)
        {
            this[slot] = SiteSummary.None;
        }
    }

    public bool HoldsBlocks { get; }

    public BoxSlot Above { get; set; }

    /// <summary>A bit for each slot that is in use.</summary>
    public uint Used { get; private set; }

    public int Count => BitOperations.PopCount(Used);

    public SiteSummary this[int slot]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => new(
            new(new(_lowX[slot], _lowY[slot], _lowZ[slot]), new(_highX[slot], _highY[slot], _highZ[slot])),
            new(_spare[slot], _gateCost[slot], _excess[slot]),
            _leastRanks[slot]);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        set
        {
            (_lowX[slot], _lowY[slot], _lowZ[slot]) = value.Bounds.Low;
            (_highX[slot], _highY[slot], _highZ[slot]) = value.Bounds.High;
            (_spare[slot], _gateCost[slot], _excess[slot]) = value.Maxima;
            _leastRanks[slot] = value.LeastRank;
        }
    }

    public double MostSpare => Lanes.Most(VectorsOf(_spare));

    /// <summary>A <see cref="Block"/>, or a <see cref="BlockBox"/>.</summary>
    public object ContentOf(int slot) => _contents[slot]!;

    public long LeastRankOf(int slot) => _leastRanks[slot];

    public int Add(object content, in SiteSummary summary)
    {
        var slot = Lanes.First(~Used);
        (_contents[slot], this[slot], Used) = (content, summary, Used | (1u << slot));
        return slot;
    }

    public void Remove(int slot) =>
        (_contents[slot], this[slot], Used) = (null, SiteSummary.None, Used & ~(1u << slot));

    public SiteSummary Summarise()
    {
        var ranks = MemoryMarshal.Cast<long, Vector256<long>>(_leastRanks);
        var rank = Vector256.Min(Vector256.Min(ranks[0], ranks[1]), Vector256.Min(ranks[2], ranks[3]));
        var half = Vector128.Min(rank.GetLower(), rank.GetUpper());
        return new(
            new(new(Least(_lowX), Least(_lowY), Least(_lowZ)), new(Most(_highX), Most(_highY), Most(_highZ))),
            new(Most(_spare), Most(_gateCost), Most(_excess)),
            long.Min(half[0], half[1]));
    }

    /// <summary>The slot whose box grows least by taking these bounds in. A small box is preferred.</summary>
    public int SlotToTake(in Bounds bounds)
    {
        const double Retained = 0.9;
        Span<Vector256<double>> costs = [default, default, default, default];
        for (var index = 0; index < Vectors; index++)
        {
            var (before, after) = (Vector256<double>.Zero, Vector256<double>.Zero);
            AddSide(VectorsOf(_lowX)[index], VectorsOf(_highX)[index], bounds.Low.X, bounds.High.X);
            AddSide(VectorsOf(_lowY)[index], VectorsOf(_highY)[index], bounds.Low.Y, bounds.High.Y);
            AddSide(VectorsOf(_lowZ)[index], VectorsOf(_highZ)[index], bounds.Low.Z, bounds.High.Z);
            costs[index] = Lanes.Only(Used >> (index * Lanes.Count), (after * after) - (Retained * before * before));

            [MethodImpl(MethodImplOptions.AggressiveInlining)]
            void AddSide(Vector256<double> low, Vector256<double> high, double newLow, double newHigh)
            {
                before += high - low;
                after += Vector256.MaxNative(high, Vector256.Create(newHigh))
                    - Vector256.MinNative(low, Vector256.Create(newLow));
            }
        }

        return Lanes.First(Lanes.PlacesOf(Lanes.Least(costs), costs));
    }

    /// <summary>From some bounds to each slot; infinite where the slot has too little to spare.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector256<double> SquaredDistances(int vector, in Bounds from, double spare, bool hasZ)
    {
        var square = Gap(from.Low.X, from.High.X, VectorsOf(_lowX)[vector], VectorsOf(_highX)[vector])
            + Gap(from.Low.Y, from.High.Y, VectorsOf(_lowY)[vector], VectorsOf(_highY)[vector]);
        if (hasZ)
        {
            square += Gap(from.Low.Z, from.High.Z, VectorsOf(_lowZ)[vector], VectorsOf(_highZ)[vector]);
        }

        var hasEnough = Vector256.GreaterThanOrEqual(VectorsOf(_spare)[vector], Vector256.Create(spare));
        return Vector256.ConditionalSelect(hasEnough, square, Lanes.Never);
    }

    /// <summary>As <see cref="SiteSummary.BestScoreFor"/>, from the squared distances of four slots.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector256<double> ScoresWithCredit(
        int vector, Vector256<double> squares, Probe probe, Metric metric, in Sightline sightline)
    {
        var distance = Vector256.Sqrt(squares) * metric.Scale;
        var byGateCost = distance - VectorsOf(_gateCost)[vector];
        if (sightline.Exists)
        {
            byGateCost = Vector256.MaxNative(byGateCost, -sightline.LargestLead(
                (VectorsOf(_lowX)[vector], VectorsOf(_highX)[vector]),
                (VectorsOf(_lowY)[vector], VectorsOf(_highY)[vector]),
                VectorsOf(_excess)[vector]));
        }

        var scores = Vector256.MinNative(distance - Vector256.Create(probe.LeastCredit), byGateCost);
        return Vector256.ConditionalSelect(Vector256.Equals(squares, Lanes.Never), Lanes.Never, scores);
    }

    /// <summary>Along one axis, and squared.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<double> Gap(double fromLow, double fromHigh, Vector256<double> low, Vector256<double> high)
    {
        var gap = Vector256.MaxNative(low - Vector256.Create(fromHigh), Vector256.Create(fromLow) - high);
        gap = Vector256.MaxNative(gap, Vector256<double>.Zero);
        return gap * gap;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Least(in Column column) => Lanes.Least(VectorsOf(column));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Most(in Column column) => Lanes.Most(VectorsOf(column));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ReadOnlySpan<Vector256<double>> VectorsOf(in Column column) =>
        MemoryMarshal.CreateReadOnlySpan(in Unsafe.As<Column, Vector256<double>>(ref Unsafe.AsRef(in column)), Vectors);

    [InlineArray(Slots)]
    private struct Column
    {
        private double _first;
    }

    [InlineArray(Slots)]
    private struct Ranks
    {
        private long _first;
    }

    [InlineArray(Slots)]
    private struct Contents
    {
        private object? _first;
    }
}
