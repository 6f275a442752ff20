using System.Numerics;

namespace NetDaemon.Algorithms.Connectivity;

/// <summary>How many numbers become one.</summary>
internal enum Fold
{
    Sum,
    Min,
    Max,
    Product,
    Xor,
}

/// <summary>
/// The network's weight at each step of a replay. The paper takes merged components out again with an inverse, which
/// a minimum lacks and a product lacks at 0. Here each component is put in once, for the steps that it lives, into a
/// segment tree over the steps: O(log steps) for each.
/// </summary>
internal abstract class NetworkWeights<TWeight>
    where TWeight : IWeight<TWeight>
{
    /// <summary>Under XOR, a step at which a component's weight is not a finite whole number gets NaN.</summary>
    public static NetworkWeights<TWeight> Of(Fold fold, int steps) => fold switch
    {
        Fold.Sum => Of(steps, 0.0, weight => weight.Value, (a, b) => a + b, sum => sum),
        Fold.Min => Of(steps, double.PositiveInfinity, weight => weight.Value, Math.Min, least => least),
        Fold.Max => Of(steps, 0.0, weight => weight.Value, Math.Max, most => most),
        Fold.Product => Of(steps, Scaled.One, weight => weight.AsFactor, Scaled.Product, product => product.Value),
        _ => Of(steps, BigInteger.Zero, BitsOf, (a, b) => a ^ b, bits => (double?)bits ?? double.NaN),
    };

    public static NetworkWeights<TWeight> Of<T>(
        int steps, T neutral, Func<TWeight, T> lift, Func<T, T, T> combine, Func<T, double> read) =>
        new SegmentTree<T>(Arrays.Filled(2 * steps, neutral), lift, combine, read);

    /// <summary>Counts a component from one step until just before another.</summary>
    public abstract void Add(TWeight component, int from, int until);

    /// <summary>By step; only once, after the last component.</summary>
    public abstract double[] Finish();

    private static BigInteger? BitsOf(TWeight weight) =>
        weight.IsWhole && weight.Value is var value && double.IsFinite(value) ? new BigInteger(value) : null;

    // Cell c lies over cells 2c and 2c + 1, and the second half of the cells are the steps.
    private sealed class SegmentTree<T>(T[] cells, Func<TWeight, T> lift, Func<T, T, T> combine, Func<T, double> read)
        : NetworkWeights<TWeight>
    {
        private int Steps => cells.Length / 2;

        public override void Add(TWeight component, int from, int until)
        {
            var value = lift(component);
            for ((from, until) = (from + Steps, until + Steps); from < until; (from, until) = ((from + 1) / 2, until / 2))
            {
                if (from % 2 == 1)
                {
                    cells[from] = combine(cells[from], value);
                }

                if (until % 2 == 1)
                {
                    cells[until - 1] = combine(cells[until - 1], value);
                }
            }
        }

        public override double[] Finish()
        {
            for (var cell = 2; cell < cells.Length; cell++)
            {
                cells[cell] = combine(cells[cell], cells[cell / 2]);
            }

            return Array.ConvertAll(cells[Steps..], cell => read(cell));
        }
    }
}
