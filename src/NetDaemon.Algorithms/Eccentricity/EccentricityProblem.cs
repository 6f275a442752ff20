using NetDaemon.Algorithms.Graphs;

namespace NetDaemon.Algorithms.Eccentricity;

/// <summary>
/// Asks for the tree of an undirected graph that holds all members, and whose eccentricity, the largest distance in
/// it from a source to a receiver, is least. Paths must join all members.
/// </summary>
/// <param name="Lengths">By edge: zero or more, and small enough for their sums to be finite.</param>
/// <param name="Sources">At least one.</param>
/// <param name="Receivers">They may be sources too. With none, the eccentricity is 0.</param>
internal sealed record EccentricityProblem(Graph Graph, double[] Lengths, int[] Sources, int[] Receivers)
{
    /// <summary>Sums of the same lengths in another order may differ by this fraction, and count as equal.</summary>
    public const double Rounding = 1e-13;

    public IEnumerable<int> Members => Sources.Concat(Receivers);
}

/// <summary>A point of a graph: a node, or a point at some distance from it along one of its edges.</summary>
internal readonly record struct Centre(int Node, int Edge = -1, double Offset = 0);
