using NetDaemon.Algorithms.Capacitated.Improving.Regions;

namespace NetDaemon.Algorithms.Capacitated.Improving.Recombining;

/// <summary>A set of terminals that fits one cluster, and the cost of its tree.</summary>
internal sealed class Column(Group group)
{
    public int[] Terminals { get; } = Array.ConvertAll(group.Members.ToArray(), member => member.Terminal);

    public double Cost { get; } = group.Cost;

    /// <summary>What it costs beyond the prices of its terminals.</summary>
    public double ReducedCost(double[] prices)
    {
        var cost = Cost;
        foreach (var terminal in Terminals)
        {
            cost -= prices[terminal];
        }

        return cost;
    }
}
