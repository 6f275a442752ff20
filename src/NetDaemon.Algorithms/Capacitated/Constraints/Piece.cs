using NetDaemon.Algorithms.Capacitated.State;

namespace NetDaemon.Algorithms.Capacitated.Constraints;

/// <summary>What is to be hung somewhere: one node alone, or a subtree by one of its nodes.</summary>
/// <param name="Entry">The node that gets the new uplink.</param>
/// <param name="Top">The top of the subtree as it hangs now; -1 where the entry goes without its children.</param>
/// <param name="Load">The demand of all that goes.</param>
internal readonly record struct Piece(int Entry, int Top, Int128 Load)
{
    public static Piece Alone(Clusters clusters, int node) => new(node, -1, clusters.DemandOf(node));

    /// <summary>A subtree whose loads are up to date.</summary>
    public static Piece Subtree(Clusters clusters, int top, int entry) => new(entry, top, clusters.LoadOf(top));
}
