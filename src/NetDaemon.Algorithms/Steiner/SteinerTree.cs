namespace NetDaemon.Algorithms.Steiner;

/// <summary>A solution of a <see cref="SteinerProblem"/>. Immutable.</summary>
/// <param name="Edges">Each comes after the one that leads to its upper end.</param>
internal sealed record SteinerTree(int[] Edges, double Weight)
{
    /// <summary>Whether a weight is less than another by more than rounding explains.</summary>
    public static bool IsLess(double weight, double than) => than - weight > Math.Abs(than) * 1e-12;
}
