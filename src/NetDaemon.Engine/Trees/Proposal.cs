using NetDaemon.V1;

namespace NetDaemon.Engine.Trees;

/// <summary>A better shape for some parts of a tree, as a search found it on a copy.</summary>
/// <param name="Placements">By id, since the network's slots may not be the copy's.</param>
/// <param name="MovePrice">What a move has to save, unless it helps to serve a node.</param>
/// <param name="MayUnserve">
/// Whether served nodes may wait so that more others are served. Only for a tree that is not in use.
/// </param>
internal sealed record Proposal(
    List<Placement> Placements, int MostMoves, double MovePrice = 0, bool MayUnserve = false)
{
    /// <summary>
    /// Asked of each placement on a moved node's new way to its root, unless the move helps to serve a node. Null
    /// allows all.
    /// </summary>
    public Func<int, SlotPlacement, bool>? MayRelyOn { get; init; }

    /// <summary>Sees what adopting it changes, and throws to have all of that undone.</summary>
    public Action<IList<TreeDelta>>? Check { get; init; }

    /// <summary>How many working nodes some deltas gave a new parent.</summary>
    public static int MovesIn(IEnumerable<TreeDelta> deltas) => deltas.SelectMany(delta => delta.Changes)
        .Count(change => change.PreviousParent.Length > 0 && change.Parent.Length > 0
            && change.PreviousParent != change.Parent);
}
