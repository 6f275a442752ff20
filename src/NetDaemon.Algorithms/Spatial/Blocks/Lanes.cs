using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace NetDaemon.Algorithms.Spatial.Blocks;

/// <summary>Arithmetic on four numbers at a time, with no branch that depends on them.</summary>
internal static class Lanes
{
    public const int Count = 4;

    public static Vector256<double> Never => Vector256.Create(double.PositiveInfinity);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Least(Vector256<double> lanes)
    {
        var half = Vector128.MinNative(lanes.GetLower(), lanes.GetUpper());
        return double.MinNative(half[0], half[1]);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Least(ReadOnlySpan<Vector256<double>> numbers)
    {
        var least = Never;
        foreach (var lanes in numbers)
        {
            least = Vector256.MinNative(least, lanes);
        }

        return Least(least);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Most(ReadOnlySpan<Vector256<double>> numbers)
    {
        var most = -Never;
        foreach (var lanes in numbers)
        {
            most = Vector256.MaxNative(most, lanes);
        }

        return -Least(-most);
    }

    /// <summary>A bit for each of up to 64 numbers that has a value.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ulong PlacesOf(double value, ReadOnlySpan<Vector256<double>> numbers)
    {
        var places = 0UL;
        for (var index = 0; index < numbers.Length; index++)
        {
            var equal = Vector256.Equals(numbers[index], Vector256.Create(value));
            places |= (ulong)equal.ExtractMostSignificantBits() << (index * Count);
        }

        return places;
    }

    /// <summary>A bit for each number up to a value.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ulong PlacesUpTo(double value, ReadOnlySpan<Vector256<double>> numbers)
    {
        var places = 0UL;
        for (var index = 0; index < numbers.Length; index++)
        {
            var within = Vector256.LessThanOrEqual(numbers[index], Vector256.Create(value));
            places |= (ulong)within.ExtractMostSignificantBits() << (index * Count);
        }

        return places;
    }

    /// <summary>Makes one number infinite. Writing it alone would stall the next read of its vector.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void RuleOut(int place, Span<Vector256<double>> numbers)
    {
        ref var lanes = ref numbers[place >>> 2];
        lanes = Only(~(1UL << (place & (Count - 1))), lanes);
    }

    /// <summary>The numbers whose bits are set, and infinity in place of the others.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<double> Only(ulong bits, Vector256<double> lanes) => Vector256.ConditionalSelect(
        Vector256.IsZero(Vector256.Create(bits) & Vector256.Create(1UL, 2, 4, 8)).AsDouble(), Never, lanes);

    public static int First(ulong places) => BitOperations.TrailingZeroCount(places);
}
