namespace NetDaemon.Algorithms.Connectivity;

/// <summary>A number with a way to fold it. Each way is a type, so that the folding is compiled in.</summary>
internal interface IFoldable<TSelf>
    where TSelf : IFoldable<TSelf>
{
    static abstract TSelf Neutral { get; }

    double Value { get; }

    static abstract TSelf Combine(TSelf a, TSelf b);
}

internal readonly record struct RoundedSum(double Value) : IFoldable<RoundedSum>
{
    public static RoundedSum Neutral => new(0);

    public static RoundedSum Combine(RoundedSum a, RoundedSum b) => new(a.Value + b.Value);
}

internal readonly record struct Least(double Value) : IFoldable<Least>
{
    public static Least Neutral => new(double.PositiveInfinity);

    public static Least Combine(Least a, Least b) => new(double.MinNative(a.Value, b.Value));
}

internal readonly record struct Most(double Value) : IFoldable<Most>
{
    public static Most Neutral => new(0);

    public static Most Combine(Most a, Most b) => new(double.MaxNative(a.Value, b.Value));
}

/// <summary>
/// A product as Mantissa × 2^Exponent. In this form it cannot overflow or underflow on the way, so large and small
/// factors cancel in any order, and 0 never meets infinity.
/// </summary>
internal readonly record struct Scaled(double Mantissa, int Exponent) : IFoldable<Scaled>
{
    public static Scaled Neutral => new(1, 0);

    public double Value => Exponent == 0 ? Mantissa : Math.ScaleB(Mantissa, Exponent);

    public static Scaled Combine(Scaled a, Scaled b)
    {
        var product = new Scaled(a.Mantissa * b.Mantissa, a.Exponent + b.Exponent);
        return product.Mantissa is (> 1e-100 and < 1e100) or 0 ? product : product.Normalised();
    }

    private Scaled Normalised() => new(Math.ScaleB(Mantissa, -Math.ILogB(Mantissa)), Exponent + Math.ILogB(Mantissa));
}
