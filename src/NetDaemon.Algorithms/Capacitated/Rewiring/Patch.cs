using NetDaemon.Algorithms.Capacitated.State;
using NetDaemon.Algorithms.Graphs;

namespace NetDaemon.Algorithms.Capacitated.Rewiring;

/// <summary>
/// A node of a <see cref="Patch"/>, with whatever hangs from it outside the patch and goes where it goes.
/// </summary>
/// <param name="Uplink">To a terminal or a root of the patch; none for a node that waits.</param>
/// <param name="Demand">Its own, and that of what hangs from it outside.</param>
internal readonly record struct Terminal(int Node, Hop Uplink, Int128 Demand)
{
    /// <summary>The parent that it may have without that being a move; -1 where any is free.</summary>
    public int Home { get; init; } = -1;

    public bool MayWait { get; init; }

    public int ChildrenOutside { get; init; }

    public int HopsOutside { get; init; }
}

/// <summary>
/// A part of a constrained tree as a small problem of its own, so that a search needs nothing else. Its vertices are
/// the terminals, then the roots, and last <see cref="Nowhere"/>, from which the nodes that wait hang.
/// </summary>
internal sealed class Patch
{
    /// <summary>The weight of a terminal that must be served. Any other weighs 1.</summary>
    private const int MustServe = 1 << 16;

    // Loads lose this many bits where their sum would not fit into 64.
    private readonly int _shift;

    /// <param name="roots">Each with what it has left for this patch.</param>
    /// <param name="isBlocked">Whether a link between two nodes would cross one that stays as it is.</param>
    public Patch(
        LiveTree tree, Terminal[] terminals, List<(int Node, RootLimit Left)> roots,
        Func<int, int, bool>? isBlocked = null)
    {
        var (network, constraints) = (tree.Clusters.Network, tree.Constraints);
        var limits = tree.Limits with { Pins = tree.HeldPins };
        (Terminals, Count, Nowhere) = (terminals, terminals.Length, terminals.Length + roots.Count);
        Nodes = [.. terminals.Select(terminal => terminal.Node), .. roots.Select(root => root.Node), -1];
        var total = terminals.Aggregate(Int128.One, (sum, terminal) => sum + terminal.Demand);
        _shift = Math.Max((int)Int128.Log2(total) - 52, 0);
        Demands = Array.ConvertAll(terminals, terminal => Scaled(terminal.Demand));
        Weights = Array.ConvertAll(terminals, terminal => terminal.MayWait ? 1 : MustServe);
        Capacity = Scaled(constraints.Capacity);
        MostLoads = [.. new long[Count], .. roots.Select(root => Scaled(root.Left.MostLoad)), Scaled(Int128.MaxValue)];
        MostLinks =
        [
            .. terminals.Select(terminal => Math.Min(limits.MostChildren - terminal.ChildrenOutside, Count) + 1),
            .. roots.Select(root => Math.Min(root.Left.MostGates, Count)),
            Count,
        ];
        MostHops = limits.MostHops;
        Links = new Candidates(this, network, limits, isBlocked);
        LinkLimits = !constraints.LimitsLinks ? null : Array.ConvertAll(Links.All, link =>
            Scaled(constraints.LimitOf(network, new Hop(Nodes[link.B], link.Declared, link.Cost))));
        Crossings = limits.NoCrossings ? new CrossingTable(this, network) : null;
        HasInnerRules = MostHops < int.MaxValue || LinkLimits is not null
            || Array.Exists(terminals, terminal => terminal.Home >= 0);
        TypicalLink = TypicalCost();
    }

    public Terminal[] Terminals { get; }

    /// <summary>Of the terminals.</summary>
    public int Count { get; }

    public int Nowhere { get; }

    /// <summary>By vertex, in the network's own numbers.</summary>
    public int[] Nodes { get; }

    public long[] Demands { get; }

    /// <summary>What each terminal counts for while it waits.</summary>
    public int[] Weights { get; }

    public long Capacity { get; }

    /// <summary>By vertex, for the roots.</summary>
    public long[] MostLoads { get; }

    /// <summary>
    /// By vertex. A terminal's uplink is one of them, so this does not depend on the way that links point.
    /// </summary>
    public int[] MostLinks { get; }

    public int MostHops { get; }

    /// <summary>Whether it has a rule that only a walk of a cluster can check.</summary>
    public bool HasInnerRules { get; }

    public Candidates Links { get; }

    /// <summary>By link; null where they do not count.</summary>
    public long[]? LinkLimits { get; }

    public CrossingTable? Crossings { get; }

    /// <summary>The unit of a search's temperatures and prices.</summary>
    public double TypicalLink { get; }

    /// <summary>
    /// A forest of the pins, then the uplinks that the terminals have, and links to nowhere for the rest.
    /// </summary>
    public IEnumerable<int> FirstLinks()
    {
        var parts = new UnionFind(Count + 1);
        return Links.Pinned.Concat(Links.Uplinks)
            .Concat(Enumerable.Range(0, Count).Select(terminal => Links.Between(terminal, Nowhere)))
            .Where(link => link >= 0 && parts.Union(Links.All[link].A, Math.Min(Links.All[link].B, Count)));
    }

    /// <summary>The uplinks of the terminals whose way to a root is not what it was.</summary>
    /// <param name="uplinks">Each terminal's link to its parent.</param>
    public List<(int Node, Hop Uplink)> PlanOf(int[] uplinks)
    {
        List<(int Node, Hop Uplink)> plan = [];
        for (var terminal = 0; terminal < Count; terminal++)
        {
            var (above, hasChanged) = (terminal, false);
            for (; above < Count; above = Links.All[uplinks[above]].Other(above))
            {
                hasChanged |= uplinks[above] != Links.Uplinks[above];
            }

            var link = Links.All[uplinks[terminal]];
            if (above == Nowhere ? Terminals[terminal].Uplink.Exists : hasChanged)
            {
                var uplink = new Hop(Nodes[link.Other(terminal)], link.Declared, link.Cost);
                plan.Add((Nodes[terminal], above == Nowhere ? Hop.None : uplink));
            }
        }

        return plan;
    }

    private long Scaled(Int128 load) => (long)Int128.Min(load >> _shift, long.MaxValue / 4);

    /// <summary>
    /// Gates may be far longer than the links that a search mostly trades, so they count only if all are.
    /// </summary>
    private double TypicalCost()
    {
        var inUse = Links.Uplinks.Where(link => link >= 0).Select(link => Links.All[link]).ToList();
        var costs = (inUse.Exists(link => link.B < Count) ? inUse.Where(link => link.B < Count) : Links.All)
            .Select(link => link.Cost).Where(cost => cost > 0).Order().ToList();
        return costs.Count > 0
            ? costs.Take(1 + (costs.Count * 9 / 10)).Average()
            : Math.Max(Links.All.Select(link => link.Cost / 4).DefaultIfEmpty().Average(), 1e-9);
    }
}
