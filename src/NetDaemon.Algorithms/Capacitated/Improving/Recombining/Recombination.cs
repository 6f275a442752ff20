using NetDaemon.Algorithms.Capacitated.Improving.Regions;

namespace NetDaemon.Algorithms.Capacitated.Improving.Recombining;

/// <summary>
/// Builds a partition from pooled clusters. It prices the terminals over the promising clusters, adds variants of those
/// by swapping a terminal wherever the prices favour it (column generation, by local search), and ends with set
/// partitioning.
/// </summary>
internal sealed class Recombination(Region region, GroupTrees trees, ClusterPool pool)
{
    private const int PricingRounds = 8;

    // Columns for each terminal.
    private const int PricedColumns = 6;
    private const int VariedColumns = 4;
    private const int SearchedColumns = 30;

    private readonly Group _parent = new();
    private readonly Group _child = new();
    private readonly List<int> _unreached = [];

    /// <summary>Null where nothing beats the incumbent in the time.</summary>
    public List<Column>? Run(List<Column> incumbent, Func<bool> hasTime)
    {
        var (prices, cost) = (pool.Prices, incumbent.Sum(column => column.Cost));
        int[] terminals = [.. Enumerable.Range(0, prices.Length)];
        foreach (var column in prices.Any(price => price != 0) ? [] : incumbent)
        {
            Array.ForEach(column.Terminals, terminal => prices[terminal] = column.Cost / column.Terminals.Length);
        }

        HashSet<Column> core = [.. incumbent];
        pool.Thin();
        for (var round = 0; round < PricingRounds && hasTime(); round++)
        {
            core.UnionWith(pool.Promising(PricedColumns));
            pool.Discount();
            core.UnionWith(pool.Promising(PricedColumns));
            SetPartitioning.Price([.. core], terminals, prices, cost, steps: 200);
            foreach (var column in pool.Promising(VariedColumns).TakeWhile(_ => hasTime()))
            {
                PoolVariants(column, 0.02 * cost / incumbent.Count);
            }
        }

        return new SetPartitioning(cost, hasTime)
            .Run([.. pool.Promising(SearchedColumns).Union(incumbent)], terminals, prices);
    }

    /// <summary>
    /// Pools the sets that differ from a column by one terminal out, one in, or both, and have a low reduced cost.
    /// </summary>
    private void PoolVariants(Column column, double threshold)
    {
        foreach (var dropped in column.Terminals.Append(-1))
        {
            _parent.Truncate(0, 0);
            foreach (var terminal in column.Terminals.Where(terminal => terminal != dropped))
            {
                _parent.Add(new Member(terminal, -1, 0), 0);
            }

            var reduced = Pool(_parent);
            for (var terminal = 0; terminal < region.Count; terminal++)
            {
                if (_parent.Load + region.Demands[terminal] <= region.Capacity
                    && Array.IndexOf(column.Terminals, terminal) < 0
                    && reduced + trees.InsertionCost(_parent, terminal) - pool.Prices[terminal] < threshold)
                {
                    _child.CopyFrom(_parent);
                    _child.Add(new Member(terminal, -1, 0), 0);
                    Pool(_child);
                }
            }
        }
    }

    /// <summary>Spans a group and pools it; gives its reduced cost.</summary>
    private double Pool(Group group)
    {
        trees.Span(group, _unreached);
        _unreached.Clear();
        trees.Price(group);
        pool.Add(group);
        var reduced = group.Cost;
        foreach (var member in group.Members)
        {
            reduced -= pool.Prices[member.Terminal];
        }

        return reduced;
    }
}
