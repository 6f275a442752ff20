using System.Numerics;

namespace NetDaemon.Algorithms.Connectivity;

/// <summary>The operation that combines many numbers into one.</summary>
internal enum Fold
{
    Sum,
    Min,
    Max,
    Product,
    Xor,
}

/// <summary>The network's weight at each step of a replay, from the components and the steps that they live.</summary>
internal abstract class NetworkWeights<TWeight>
    where TWeight : struct, IWeight<TWeight>
{
    /// <summary>Under XOR, a step at which a component's weight is not a finite whole number gets NaN.</summary>
    public static NetworkWeights<TWeight> Of(Fold fold, int steps) => fold switch
    {
        Fold.Sum => new SegmentTree<RoundedSum>(steps, weight => new(weight.Value)),
        Fold.Min => new SegmentTree<Least>(steps, weight => new(weight.Value)),
        Fold.Max => new SegmentTree<Most>(steps, weight => new(weight.Value)),
        Fold.Product => new SegmentTree<Scaled>(steps, weight => weight.AsFactor),
        _ => new Toggles(steps),
    };

    /// <summary>Counts a component from one step until just before another.</summary>
    public abstract void Add(TWeight component, int from, int until);

    /// <summary>By step; only once, after the last component.</summary>
    public abstract double[] Finish();

    /// <summary>
    /// The paper takes a merged component out again with an inverse, which a minimum lacks and a product lacks at 0.
    /// Here it is put in once, into the O(log steps) cells that cover its life. Cell c lies over cells 2c and 2c + 1,
    /// and the second half of the cells are the steps.
    /// </summary>
    private sealed class SegmentTree<T>(int steps, Func<TWeight, T> lift) : NetworkWeights<TWeight>
        where T : struct, IFoldable<T>
    {
        private readonly T[] _cells = Arrays.Filled(2 * steps, T.Neutral);

        // Many components last to the end. They need only the step at which they start.
        private readonly T[] _lasting = Arrays.Filled(steps, T.Neutral);

        public override void Add(TWeight component, int from, int until)
        {
            if (until == steps)
            {
                _lasting[from] = T.Combine(_lasting[from], lift(component));
                return;
            }

            // The cells hang off the two ways up from just outside the life, until those meet. Reading them from the
            // bits saves a branch at each level that no processor could predict.
            var (value, before, after) = (lift(component), from + steps - 1, until + steps);
            var levels = (1 << BitOperations.Log2((uint)(before ^ after))) - 1;
            for (var bits = ~before & levels; bits != 0; bits &= bits - 1)
            {
                Cover((before >> BitOperations.TrailingZeroCount(bits)) + 1, value);
            }

            for (var bits = after & levels; bits != 0; bits &= bits - 1)
            {
                Cover((after >> BitOperations.TrailingZeroCount(bits)) - 1, value);
            }
        }

        public override double[] Finish()
        {
            for (var cell = 2; cell < _cells.Length; cell++)
            {
                Cover(cell, _cells[cell / 2]);
            }

            var (weights, lasting) = (new double[steps], T.Neutral);
            for (var step = 0; step < steps; step++)
            {
                lasting = T.Combine(lasting, _lasting[step]);
                weights[step] = T.Combine(lasting, _cells[steps + step]).Value;
            }

            return weights;
        }

        private void Cover(int cell, T value) => _cells[cell] = T.Combine(_cells[cell], value);
    }

    /// <summary>XOR is its own inverse, so a component only marks where its life begins and ends.</summary>
    private sealed class Toggles(int steps) : NetworkWeights<TWeight>
    {
        private readonly BigInteger[] _bits = new BigInteger[steps + 1];
        private readonly int[] _fractions = new int[steps + 1];

        public override void Add(TWeight component, int from, int until)
        {
            if (component is { IsWhole: true, Value: < double.PositiveInfinity and var whole })
            {
                var bits = new BigInteger(whole);
                (_bits[from], _bits[until]) = (_bits[from] ^ bits, _bits[until] ^ bits);
            }
            else
            {
                (_fractions[from], _fractions[until]) = (_fractions[from] + 1, _fractions[until] - 1);
            }
        }

        public override double[] Finish()
        {
            var (weights, bits, fractions) = (new double[steps], BigInteger.Zero, 0);
            for (var step = 0; step < steps; step++)
            {
                (bits, fractions) = (bits ^ _bits[step], fractions + _fractions[step]);
                weights[step] = fractions == 0 ? (double)bits : double.NaN;
            }

            return weights;
        }
    }
}

/// <summary>A sum with no rounding has a true inverse too.</summary>
internal sealed class ExactTotals(int steps) : NetworkWeights<ExactWeight>
{
    private readonly Int128[] _rises = new Int128[steps + 1];

    public override void Add(ExactWeight component, int from, int until)
    {
        _rises[from] += component.Amount;
        _rises[until] -= component.Amount;
    }

    public override double[] Finish()
    {
        var (weights, total) = (new double[steps], Int128.Zero);
        for (var step = 0; step < steps; step++)
        {
            weights[step] = new ExactWeight(total += _rises[step]).Value;
        }

        return weights;
    }
}
