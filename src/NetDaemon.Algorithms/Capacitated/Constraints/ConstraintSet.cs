using NetDaemon.Algorithms.Capacitated.State;
using NetDaemon.Algorithms.Numerics;

namespace NetDaemon.Algorithms.Capacitated.Constraints;

/// <summary>
/// The one judge of what a capacitated tree allows. The builders, the repair and the searches propose, and nothing is
/// attached that this set has not allowed. Every tree has a capacity, so that is asked without a virtual call.
/// </summary>
/// <param name="capacity">Of a cluster, in millionths.</param>
/// <param name="others">The tree's other constraints, the cheapest to ask first.</param>
internal sealed class ConstraintSet(Int128 capacity, params Constraint[] others)
{
    private readonly ClusterCapacity _capacity = new(capacity);

    /// <summary>For the heuristics to plan with.</summary>
    public Int128 Capacity => capacity;

    /// <summary>The constraints beside the capacities, for the heuristics to plan with.</summary>
    public Limits Limits { get; init; } = Limits.None;

    /// <summary>Whether some link may have a limit of its own.</summary>
    public bool LimitsLinks { get; } = others.Any(constraint => constraint.LimitsLinks);

    /// <summary>Whether a load fits a cluster that holds nothing else.</summary>
    public bool FitsCluster(Int128 load) => load <= capacity;

    /// <summary>The largest load that a link may carry, the capacity of its cluster aside.</summary>
    public Int128 LimitOf(INetworkView network, Hop hop)
    {
        var limit = Millionths.Unlimited;
        foreach (var constraint in others)
        {
            limit = Int128.Min(limit, constraint.LimitOf(network, hop));
        }

        return limit;
    }

    /// <summary>
    /// How much demand has to leave a member's subtree, whose load is up to date; 0 or less for none.
    /// </summary>
    public Int128 OverloadAt(Clusters clusters, int member) =>
        clusters.LoadOf(member) - Int128.Min(capacity, LimitOf(clusters.Network, clusters.Forest.UplinkOf(member)));

    /// <inheritdoc cref="Constraint.SpareOver"/>
    public Int128 SpareOver(Clusters clusters, Hop hop)
    {
        var spare = _capacity.SpareOver(clusters, hop);
        foreach (var constraint in others)
        {
            spare = Int128.Min(spare, constraint.SpareOver(clusters, hop));
        }

        return spare;
    }

    /// <summary>
    /// Whether a piece may hang from an attached node over a hop. <see cref="AllowsTurning"/> does not depend on the
    /// hop, so it is asked separately.
    /// </summary>
    public bool Allows(Clusters clusters, in Piece piece, Hop hop) =>
        piece.Load <= SpareOver(clusters, hop) && AllowsShape(clusters, piece, hop);

    /// <inheritdoc cref="Constraint.AllowsShape"/>
    public bool AllowsShape(Clusters clusters, in Piece piece, Hop hop)
    {
        foreach (var constraint in others)
        {
            if (!constraint.AllowsShape(clusters, piece, hop))
            {
                return false;
            }
        }

        return true;
    }

    /// <inheritdoc cref="Constraint.AllowsTurning"/>
    public bool AllowsTurning(Clusters clusters, int top, int entry)
    {
        foreach (var constraint in others)
        {
            if (!constraint.AllowsTurning(clusters, top, entry))
            {
                return false;
            }
        }

        return true;
    }

    /// <inheritdoc cref="Constraint.AllowsTakeOver"/>
    public bool AllowsTakeOver(Clusters clusters, int node, Hop toRoot, Hop toMember)
    {
        var allows = _capacity.AllowsTakeOver(clusters, node, toRoot, toMember);
        for (var index = 0; allows && index < others.Length; index++)
        {
            allows = others[index].AllowsTakeOver(clusters, node, toRoot, toMember);
        }

        return allows;
    }

    /// <inheritdoc cref="Constraint.FirstViolation"/>
    public Violation? FirstViolation(INetworkView network, IReadOnlyList<Branch> branches) => others.Prepend(_capacity)
        .Select(constraint => constraint.FirstViolation(network, branches))
        .FirstOrDefault(violation => violation is not null);
}
