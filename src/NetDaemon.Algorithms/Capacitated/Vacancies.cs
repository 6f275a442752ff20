using NetDaemon.Algorithms.Spatial;

namespace NetDaemon.Algorithms.Capacitated;

/// <summary>
/// What the spatial indexes of a mesh say of each cluster. Room for any one node counts as unlimited, so a cluster's
/// members are told again only when it is nearly full or has a new gate.
/// </summary>
internal sealed class Vacancies(ITerrain terrain, Rules rules)
{
    public SiteIndex Roots { get; } = new(terrain.Metric, rules.ScanLimit);

    /// <summary>The nodes of the clusters, and with no room at all those that are loose.</summary>
    public SiteIndex Members { get; } = new(terrain.Metric, rules.ScanLimit);

    /// <summary>A root beats any other node that is no closer.</summary>
    public static long RankOf(long order, bool isRoot) => isRoot ? long.MinValue + order : order;

    public void ListRoot(int node) => Roots.Add(SiteOf(node, isRoot: true), double.PositiveInfinity, 0);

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

    private Site SiteOf(int node, bool isRoot) => new(node, RankOf(terrain.OrderOf(node), isRoot), terrain.PointOf(node));
}
