using NetDaemon.Algorithms.Capacitated.State;
using NetDaemon.Algorithms.Numerics;

namespace NetDaemon.Algorithms.Capacitated.Constraints;

/// <summary>
/// The one judge of what a capacitated tree allows. The builders, the repair and the searches propose, and nothing is
/// attached that this set has not allowed. Every tree has a capacity, so that is asked without a virtual call.
/// </summary>
/// <param name="capacity">Of a cluster, in millionths.</param>
/// <param name="others">The tree's constraints beside its capacity and its <see cref="Limits"/>.</param>
internal sealed class ConstraintSet(Int128 capacity, params Constraint[] others)
{
    private readonly ClusterCapacity _capacity = new(capacity);
    private readonly Constraint[] _given = others;

    // Those that were given, and then those of the limits, the cheapest to ask first.
    private Constraint[] _others = others;

    /// <summary>For the heuristics to plan with.</summary>
    public Int128 Capacity => capacity;

    /// <summary>
    /// The constraints beside the capacities, for the heuristics to plan with. Those of a tree in use change only by
    /// <see cref="LiveTree.Relimit"/>.
    /// </summary>
    public Limits Limits
    {
        get;
        set => (field, _others) = (value, [.. _given, .. ConstraintsOf(value)]);
    } = Limits.None;

    /// <summary>Whether some link may have a limit of its own.</summary>
    public bool LimitsLinks { get; } = others.Any(constraint => constraint.LimitsLinks);

    /// <summary>Whether a load fits a cluster that holds nothing else.</summary>
    public bool FitsCluster(Int128 load) => load <= capacity;

    /// <summary>The largest load that a link may carry, the capacity of its cluster aside.</summary>
    public Int128 LimitOf(INetworkView network, Hop hop)
    {
        var limit = Millionths.Unlimited;
        foreach (var constraint in _others)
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
        foreach (var constraint in _others)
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

    /// <summary>Whether the capacities alone would let a load hang from an attached node over a hop.</summary>
    public bool HasRoom(Clusters clusters, Int128 load, Hop hop) =>
        load <= _capacity.SpareOver(clusters, hop) && _given.All(other => load <= other.SpareOver(clusters, hop));

    /// <summary>The first of the <see cref="Limits"/> that does not let a piece hang over a hop.</summary>
    public BlockedBy Objection(Clusters clusters, in Piece piece, Hop hop)
    {
        foreach (var constraint in _others.AsSpan(_given.Length))
        {
            if (piece.Load > constraint.SpareOver(clusters, hop) || !constraint.AllowsShape(clusters, piece, hop))
            {
                return constraint.Name;
            }
        }

        return BlockedBy.None;
    }

    /// <inheritdoc cref="Constraint.AllowsAnywhere"/>
    public bool AllowsAnywhere(Clusters clusters, in Piece piece)
    {
        foreach (var constraint in _others)
        {
            if (!constraint.AllowsAnywhere(clusters, piece))
            {
                return false;
            }
        }

        return true;
    }

    /// <inheritdoc cref="Constraint.AllowsLink"/>
    public bool AllowsLink(Clusters clusters, int node, Hop hop)
    {
        foreach (var constraint in _others)
        {
            if (!constraint.AllowsLink(clusters, node, hop))
            {
                return false;
            }
        }

        return true;
    }

    /// <inheritdoc cref="Constraint.AllowsShape"/>
    public bool AllowsShape(Clusters clusters, in Piece piece, Hop hop)
    {
        foreach (var constraint in _others)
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
        foreach (var constraint in _others)
        {
            if (!constraint.AllowsTurning(clusters, top, entry))
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>The entries that <see cref="AllowsTurning"/> refuses, all in one pass; null for none.</summary>
    /// <param name="subtree">Each node after its parent.</param>
    public HashSet<int>? Unturnable(Clusters clusters, List<int> subtree)
    {
        HashSet<int>? refused = null;
        for (var index = 1; LimitsLinks && index < subtree.Count; index++)
        {
            var isRefused = refused?.Contains(clusters.Forest.ParentOf(subtree[index])) == true;
            foreach (var constraint in _others)
            {
                isRefused = isRefused || !constraint.AllowsReversing(clusters, subtree[0], subtree[index]);
            }

            if (isRefused)
            {
                (refused ??= []).Add(subtree[index]);
            }
        }

        return refused;
    }

    /// <inheritdoc cref="Constraint.AllowsTakeOver"/>
    public bool AllowsTakeOver(Clusters clusters, int node, Hop toRoot, Hop toMember)
    {
        var allows = _capacity.AllowsTakeOver(clusters, node, toRoot, toMember);
        for (var index = 0; allows && index < _others.Length; index++)
        {
            allows = _others[index].AllowsTakeOver(clusters, node, toRoot, toMember);
        }

        return allows;
    }

    /// <inheritdoc cref="Constraint.FirstViolation"/>
    public Violation? FirstViolation(INetworkView network, IReadOnlyList<Branch> branches) => _others.Prepend(_capacity)
        .Select(constraint => constraint.FirstViolation(network, branches))
        .FirstOrDefault(violation => violation is not null);

    private IEnumerable<Constraint> ConstraintsOf(Limits limits) => new Constraint?[]
    {
        double.IsFinite(limits.MostLinkCost) ? new MaxLinkCost(limits.MostLinkCost) : null,
        limits.MostHops < int.MaxValue ? new MaxHops(limits.MostHops) : null,
        limits.MostChildren < int.MaxValue ? new MaxChildren(limits.MostChildren) : null,
        limits.LimitsRoots ? new MaxGates(limits) : null,
        limits.LimitsRoots ? new MaxRootLoad(limits) : null,
        limits.Pins.All.Count > 0 ? new PinnedLinks(this) : null,
        limits.NoCrossings ? new NoCrossings() : null,
    }.OfType<Constraint>();
}
