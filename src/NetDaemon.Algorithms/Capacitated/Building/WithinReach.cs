using NetDaemon.Algorithms.Capacitated.State;
using NetDaemon.Algorithms.Spatial;

namespace NetDaemon.Algorithms.Capacitated.Building;

/// <summary>
/// Finds the nodes that have a way to a root within the limits on hops and on a link's cost, breadth first. Exact, and
/// about O(m + n log n).
/// </summary>
internal sealed class WithinReach : Probe
{
    private readonly List<int> _near = [];

    private WithinReach(double mostCost) => (Score, Rank) = (mostCost, long.MaxValue);

    public static HashSet<int> Of(INetworkView network, Limits limits, List<int> terminals, List<int> roots)
    {
        var (unseen, reached, hops) = (terminals.ToHashSet(), new HashSet<int>(), new List<Hop>());
        var (index, probe) = (new SiteIndex(network.Metric), new WithinReach(limits.MostLinkCost));
        foreach (var node in network.IsMesh ? terminals : [])
        {
            index.Add(new Site(node, network.OrderOf(node), network.PointOf(node)), 0, 0);
        }

        var level = roots;
        for (var depth = 0; depth < limits.MostHops && level.Count > 0 && unseen.Count > 0; depth++)
        {
            level = [.. level.SelectMany(NewNeighbours)];
            reached.UnionWith(level);
        }

        return reached;

        List<int> NewNeighbours(int node)
        {
            network.GetHops(node, hops);
            network.AddImplicitHops(node, network.IsMesh ? probe.Around(network.PointOf(node), index) : [], hops);
            var found = hops.Where(hop => hop.Cost <= limits.MostLinkCost).Select(hop => hop.To)
                .Where(unseen.Remove).ToList();
            found.FindAll(index.Contains).ForEach(index.Remove);
            return found;
        }
    }

    public override void Offer(int node, long rank, double distance) => _near.Add(node);

    private List<int> Around(Point point, SiteIndex sites)
    {
        From = point;
        _near.Clear();
        sites.Search(this);
        return _near;
    }
}
