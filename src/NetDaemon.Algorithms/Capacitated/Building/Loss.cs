namespace NetDaemon.Algorithms.Capacitated.Building;

/// <summary>
/// What a merge saves, negated. Components without a gate all save infinitely much, and go by their link's cost.
/// </summary>
/// <param name="Rank">Of the terminal that gives its component's gate up.</param>
internal readonly record struct Loss(double Value, double GatelessCost, long Rank) : IComparable<Loss>
{
    /// <summary>Comes before every merge that has this value.</summary>
    public static Loss AtLeast(double value) => new(value, 0, long.MinValue);

    public bool IsBefore(in Loss other) => CompareTo(other) < 0;

    public int CompareTo(Loss other) =>
        Value != other.Value ? (Value < other.Value ? -1 : 1)
        : GatelessCost != other.GatelessCost ? GatelessCost.CompareTo(other.GatelessCost)
        : Rank.CompareTo(other.Rank);
}
