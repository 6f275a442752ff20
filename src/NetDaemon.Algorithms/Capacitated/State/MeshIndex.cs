using System.Runtime.CompilerServices;
using NetDaemon.Algorithms.Spatial;
using NetDaemon.Algorithms.Spatial.Blocks;

namespace NetDaemon.Algorithms.Capacitated.State;

/// <summary>
/// The spatial indexes of a mesh. They may overstate a cluster's spare capacity, and never understate it: the entries
/// of a scattered cluster that has filled up are corrected only when a search finds it too full.
/// </summary>
internal sealed class MeshIndex(INetworkView network, int scanLimit)
{
    /// <summary>The spare capacity of a member that may take no further child.</summary>
    public const double Closed = -1;

    /// <summary>Whether every search looks at every node, as the tests do for comparison.</summary>
    public bool IsPlainScan => scanLimit == int.MaxValue;

    public SiteIndex Roots { get; } = new(network.Metric, scanLimit);

    /// <summary>The members, grouped by their gates, and the detached nodes, which no search sees.</summary>
    public GroupedSites Members { get; } = new(network.Metric, scanLimit);

    /// <summary>A root beats any other node that is no closer.</summary>
    public static long RankOf(long order, bool isRoot) => isRoot ? long.MinValue + order : order;

    /// <summary>An amount as the indexes hold it. Rounding keeps order, so nothing that fits is ruled out.</summary>
    public static double Rounded(Int128 amount) =>
        amount > long.MaxValue ? double.PositiveInfinity : (long)Int128.Max(amount, -1);

    public void AddRoot(int node)
    {
        Members.Anchor = Members.Count + Roots.Count == 0 ? network.PointOf(node) : Members.Anchor;
        Roots.Add(SiteOf(node, isRoot: true), double.PositiveInfinity, 0);
    }

    public void Set(int node, int gate, (double Spare, double GateCost) figures)
    {
        if (!Members.TrySet(node, gate, figures))
        {
            Members.Add(SiteOf(node, isRoot: false), gate, figures);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Plant(int gate, ReadOnlySpan<Member> members, (double Spare, double GateCost) figures)
    {
        foreach (ref readonly var member in members)
        {
            Members.AddNew(new(member.Node, RankOf(member.Order, isRoot: false), member.Point), gate, figures);
        }
    }

    public void Remove(int node)
    {
        if (Roots.Contains(node))
        {
            Roots.Remove(node);
        }

        Members.Remove(node);
    }

    private Site SiteOf(int node, bool isRoot) =>
        new(node, RankOf(network.OrderOf(node), isRoot), network.PointOf(node));
}
