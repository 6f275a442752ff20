using NetDaemon.Algorithms.Capacitated.State;

namespace NetDaemon.Algorithms.Capacitated.Improving;

/// <summary>What a better tree may do to the one that it replaces.</summary>
/// <param name="Most">How many working nodes may get a new parent.</param>
/// <param name="Price">What a move has to save, unless it helps to serve a node.</param>
/// <param name="MayUnserve">
/// Whether served nodes may wait so that more others are served. Only for a tree that is not in use.
/// </param>
internal readonly record struct MoveTerms(int Most, double Price = 0, bool MayUnserve = false)
{
    /// <summary>
    /// Asked of each uplink on a moved node's new way to its root, unless the move helps to serve a node. Null allows
    /// all.
    /// </summary>
    public Func<int, Hop, bool>? MayRelyOn { get; init; }
}
