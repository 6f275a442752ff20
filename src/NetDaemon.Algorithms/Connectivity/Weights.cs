using System.Numerics;
using NetDaemon.Algorithms.Numerics;

namespace NetDaemon.Algorithms.Connectivity;

/// <summary>The weight of a component: its nodes' demands, folded into one number.</summary>
internal interface IWeight<TSelf>
    where TSelf : IWeight<TSelf>
{
    double Value { get; }

    /// <summary>Whether the true value is a whole number, however <see cref="Value"/> was rounded.</summary>
    bool IsWhole { get; }

    Scaled AsFactor { get; }

    /// <param name="demand">In <see cref="Millionths"/>.</param>
    static abstract TSelf Of(long demand);
}

/// <summary>A sum, minimum, maximum or XOR of demands, with no rounding.</summary>
internal readonly record struct ExactWeight(Int128 Amount) : IWeight<ExactWeight>
{
    // Past 2^53 millionths, converting before dividing would blur a whole number.
    public double Value => Amount <= 1L << 53 ? (double)(long)Amount / Millionths.One
        : IsWhole ? (double)(Amount / Millionths.One)
        : Millionths.ToDouble(Amount);

    public bool IsWhole => Amount % Millionths.One == 0;

    public Scaled AsFactor => new(Value, 0);

    public static ExactWeight Of(long demand) => new(demand);

    public static ExactWeight Sum(ExactWeight a, ExactWeight b) => new(a.Amount + b.Amount);

    public static ExactWeight Min(ExactWeight a, ExactWeight b) => a.Amount < b.Amount ? a : b;

    public static ExactWeight Max(ExactWeight a, ExactWeight b) => a.Amount > b.Amount ? a : b;

    /// <summary>Of whole demands, whose XOR stays as small as a demand.</summary>
    public static ExactWeight Xor(ExactWeight a, ExactWeight b) =>
        new((((long)a.Amount / Millionths.One) ^ ((long)b.Amount / Millionths.One)) * Millionths.One);
}

/// <summary>A product of demands. They are decimals, so it is whole unless it lacks factors of 2 or 5.</summary>
internal readonly record struct ProductWeight(Scaled AsFactor, int Twos, int Fives) : IWeight<ProductWeight>
{
    private const int Decimals = 6;

    public double Value => IsWhole ? Math.Round(AsFactor.Value) : AsFactor.Value;

    public bool IsWhole => AsFactor.Mantissa == 0 || (Twos >= 0 && Fives >= 0);

    public static ProductWeight Of(long demand)
    {
        var fives = 0;
        for (var rest = demand; rest != 0 && rest % 5 == 0; rest /= 5)
        {
            fives++;
        }

        return new(
            ExactWeight.Of(demand).AsFactor, BitOperations.TrailingZeroCount(demand) - Decimals, fives - Decimals);
    }

    public static ProductWeight Product(ProductWeight a, ProductWeight b) =>
        new(Scaled.Combine(a.AsFactor, b.AsFactor), a.Twos + b.Twos, a.Fives + b.Fives);
}
