using NetDaemon.Algorithms.Capacitated.State;
using NetDaemon.Algorithms.Numerics;

namespace NetDaemon.Algorithms.Capacitated.Constraints;

/// <summary>A member of a finished tree, with the demand of its subtree.</summary>
internal readonly record struct Branch(int Node, Hop Uplink, Int128 Load);

/// <summary>A node at which a tree breaks a constraint.</summary>
/// <param name="Cause">Completes a sentence that starts with the node's name.</param>
internal readonly record struct Violation(int Node, string Cause)
{
    /// <summary>The first branch for which the function gives a cause.</summary>
    public static Violation? First(IEnumerable<Branch> branches, Func<Branch, string?> causeOf) => branches
        .Select(branch => causeOf(branch) is { } cause ? new Violation(branch.Node, cause) : (Violation?)null)
        .FirstOrDefault(violation => violation is not null);

    public static Violation? FirstOverload(IEnumerable<Branch> branches, Func<Hop, Int128> limitOf) =>
        First(branches, branch => branch.Load > limitOf(branch.Uplink)
            ? $"carries {Millionths.ToDouble(branch.Load)}, which is over the capacity"
            : null);
}

/// <summary>
/// One rule that a capacitated tree must keep. A rule on loads overrides the members that give amounts, and a rule on
/// the tree's shape overrides <see cref="AllowsShape"/>. It holds no state, so several trees can share it.
/// </summary>
internal abstract class Constraint
{
    /// <summary>What a node that waits for it is told. None for a capacity.</summary>
    public virtual BlockedBy Name => BlockedBy.None;

    /// <summary>Whether it overrides <see cref="LimitOf"/>, so that the tree must know the load on each link.</summary>
    public virtual bool LimitsLinks => false;

    /// <summary>The largest load that a link may carry, wherever it is in the tree.</summary>
    public virtual Int128 LimitOf(INetworkView network, Hop hop) => Millionths.Unlimited;

    /// <summary>How much more demand may hang from an attached node over a hop.</summary>
    public virtual Int128 SpareOver(Clusters clusters, Hop hop) => Millionths.Unlimited;

    /// <summary>
    /// Whether a node may get a hop as its uplink, wherever the two ends are. Fragments keep this too.
    /// </summary>
    public virtual bool AllowsLink(Clusters clusters, int node, Hop hop) => true;

    /// <summary>False where a piece may hang nowhere. It only spares a search that would try every node.</summary>
    public virtual bool AllowsAnywhere(Clusters clusters, in Piece piece) => true;

    /// <summary>Whether a piece may hang from an attached node over a hop, its load aside.</summary>
    public virtual bool AllowsShape(Clusters clusters, in Piece piece, Hop hop) =>
        AllowsLink(clusters, piece.Entry, hop);

    /// <summary>
    /// Whether a subtree, with its loads up to date, may have the uplink of one of its nodes turned round. Only a rule
    /// that <see cref="LimitsLinks"/> is asked.
    /// </summary>
    public virtual bool AllowsReversing(Clusters clusters, int top, int node) => true;

    /// <summary>Whether a joining node may become the gate of a member's cluster, which then hangs from it.</summary>
    public abstract bool AllowsTakeOver(Clusters clusters, int node, Hop toRoot, Hop toMember);

    /// <summary>Checks a whole tree, in which each branch comes before its parent's.</summary>
    public abstract Violation? FirstViolation(INetworkView network, IReadOnlyList<Branch> branches);

    /// <summary>
    /// Whether a subtree, with its loads up to date, may be turned round so that an entry is its top.
    /// </summary>
    public bool AllowsTurning(Clusters clusters, int top, int entry)
    {
        clusters.Cancellation.ThrowIfCancellationRequested();
        for (var node = entry; LimitsLinks && node != top; node = clusters.Forest.ParentOf(node))
        {
            if (!AllowsReversing(clusters, top, node))
            {
                return false;
            }
        }

        return true;
    }
}
