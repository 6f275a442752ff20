using NetDaemon.Algorithms.Capacitated.State;
using NetDaemon.Algorithms.Numerics;

namespace NetDaemon.Algorithms.Capacitated.Constraints;

/// <summary>A member of a finished tree, with the demand of its subtree.</summary>
internal readonly record struct Branch(int Node, Hop Uplink, Int128 Load);

/// <summary>A node at which a tree breaks a constraint.</summary>
/// <param name="Cause">Completes a sentence that starts with the node's name.</param>
internal readonly record struct Violation(int Node, string Cause)
{
    public static Violation? FirstOverload(IEnumerable<Branch> branches, Func<Hop, Int128> limitOf)
    {
        foreach (var (node, uplink, load) in branches)
        {
            if (load > limitOf(uplink))
            {
                return new Violation(node, $"carries {Millionths.ToDouble(load)}, which is over the capacity");
            }
        }

        return null;
    }
}

/// <summary>
/// One rule that a capacitated tree must keep. A rule on loads overrides the members that give amounts, and a rule on
/// the tree's shape overrides <see cref="AllowsShape"/>. It holds no state, so several trees can share it.
/// </summary>
internal abstract class Constraint
{
    /// <summary>Whether it overrides <see cref="LimitOf"/>, so that the tree must know the load on each link.</summary>
    public virtual bool LimitsLinks => false;

    /// <summary>The largest load that a link may carry, wherever it is in the tree.</summary>
    public virtual Int128 LimitOf(INetworkView network, Hop hop) => Millionths.Unlimited;

    /// <summary>How much more demand may hang from an attached node over a hop.</summary>
    public virtual Int128 SpareOver(Clusters clusters, Hop hop) => Millionths.Unlimited;

    /// <summary>Whether a piece may hang from an attached node over a hop, its load aside.</summary>
    public virtual bool AllowsShape(Clusters clusters, in Piece piece, Hop hop) => true;

    /// <summary>
    /// Whether a subtree, with its loads up to date, may be turned round so that an entry is its top.
    /// </summary>
    public virtual bool AllowsTurning(Clusters clusters, int top, int entry) => true;

    /// <summary>Whether a joining node may become the gate of a member's cluster, which then hangs from it.</summary>
    public abstract bool AllowsTakeOver(Clusters clusters, int node, Hop toRoot, Hop toMember);

    /// <summary>Checks a whole tree, in which each branch comes before its parent's.</summary>
    public abstract Violation? FirstViolation(INetworkView network, IReadOnlyList<Branch> branches);
}
