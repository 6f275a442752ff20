using NetDaemon.Algorithms.Spatial;

namespace NetDaemon.Algorithms.Capacitated;

/// <summary>
/// The spatial indexes of a mesh. What they say of a cluster's room may be too much, and never too little: a cluster
/// that fills up tells its members only when a search has come to it in vain.
/// </summary>
internal sealed class Vacancies(ITerrain terrain, Rules rules)
{
    public SiteIndex Roots { get; } = new(terrain.Metric, rules.ScanLimit);

    /// <summary>The nodes of the clusters, and with no room at all those that are loose.</summary>
    public SiteIndex Members { get; } = new(terrain.Metric, rules.ScanLimit);

    /// <summary>A root beats any other node that is no closer.</summary>
    public static long RankOf(long order, bool isRoot) => isRoot ? long.MinValue + order : order;

    /// <summary>
    /// A load or a room as the indexes hold it. Rounding keeps order, so nothing that fits is ruled out.
    /// </summary>
    public static double Rough(Int128 amount) =>
        amount > long.MaxValue ? double.PositiveInfinity : (long)Int128.Max(amount, -1);

    public void ListRoot(int node)
    {
        Members.Anchor = Members.Count + Roots.Count == 0 ? terrain.PointOf(node) : Members.Anchor;
        Roots.Add(SiteOf(node, isRoot: true), double.PositiveInfinity, 0);
    }

    public void List(int node, (double Room, double Gate) terms)
    {
        if (Members.Contains(node))
        {
            Members.SetTerms(node, terms.Room, terms.Gate);
        }
        else
        {
            Members.Add(SiteOf(node, isRoot: false), terms.Room, terms.Gate);
        }
    }

    public void Close(int node) => Members.SetTerms(node, double.NegativeInfinity, 0);

    public void Unlist(int node)
    {
        var index = Roots.Contains(node) ? Roots : Members;
        if (index.Contains(node))
        {
            index.Remove(node);
        }
    }

    private Site SiteOf(int node, bool isRoot) =>
        new(node, RankOf(terrain.OrderOf(node), isRoot), terrain.PointOf(node));
}
