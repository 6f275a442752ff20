using NetDaemon.Algorithms.Spatial;

namespace NetDaemon.Algorithms.Capacitated.State;

/// <summary>
/// The spatial indexes of a mesh. They may overstate a cluster's spare capacity, and never understate it: the entries
/// of a cluster that has filled up are corrected only when a search finds it too full.
/// </summary>
internal sealed class MeshIndex(INetworkView network, int scanLimit)
{
    /// <summary>The spare capacity of a member that may take no further child.</summary>
    public const double Closed = -1;

    public SiteIndex Roots { get; } = new(network.Metric, scanLimit);

    /// <summary>The members of the clusters, and the detached nodes with no spare capacity at all.</summary>
    public SiteIndex Members { get; } = new(network.Metric, scanLimit);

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

    public void Set(int node, (double Spare, double GateCost) figures)
    {
        if (Members.Contains(node))
        {
            Members.SetFigures(node, figures.Spare, figures.GateCost);
        }
        else
        {
            Members.Add(SiteOf(node, isRoot: false), figures.Spare, figures.GateCost);
        }
    }

    public void MarkDetached(int node) => Members.SetFigures(node, double.NegativeInfinity, 0);

    public void Remove(int node)
    {
        var index = Roots.Contains(node) ? Roots : Members;
        if (index.Contains(node))
        {
            index.Remove(node);
        }
    }

    private Site SiteOf(int node, bool isRoot) =>
        new(node, RankOf(network.OrderOf(node), isRoot), network.PointOf(node));
}
