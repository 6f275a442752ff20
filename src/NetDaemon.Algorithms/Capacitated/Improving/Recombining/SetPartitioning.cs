namespace NetDaemon.Algorithms.Capacitated.Improving.Recombining;

/// <summary>
/// Picks columns that hold each terminal once, at least cost. The volume algorithm (Barahona and Anbil) prices the
/// terminals and estimates each column's share; a search with limited discrepancies fixes the column of largest share
/// and prunes by the Lagrangian bound. A heuristic: it stops when it is told to.
/// </summary>
internal sealed class SetPartitioning(double costToBeat, Func<bool> hasTime)
{
    private const int NodeSteps = 60;

    private readonly List<Column> _fixed = [];
    private double _bestCost = costToBeat;
    private List<Column>? _best;
    private bool _wasCutShort;

    public List<Column>? Run(Column[] core, int[] terminals, double[] prices)
    {
        _wasCutShort = true;
        for (var discrepancies = 0; _wasCutShort && hasTime(); discrepancies++)
        {
            _wasCutShort = false;
            Search(core, terminals, prices, 0, discrepancies);
        }

        return _best;
    }

    private void Search(Column[] columns, int[] open, double[] start, double cost, int discrepancies)
    {
        if (open.Length == 0 && cost < _bestCost)
        {
            (_best, _bestCost) = ([.. _fixed], cost);
        }

        for (double[] local = [.. start]; open.Length > 0 && hasTime() && Covers(columns, open);)
        {
            var (bound, shares) = Price(columns, open, local, _bestCost - cost, NodeSteps);
            var gap = (_bestCost * (1 - 1e-9)) - cost - bound;
            if (gap <= 0)
            {
                return;
            }

            var chosen = columns[shares.IndexOf(shares.Max())];
            columns = Array.FindAll(
                columns, column => !ReferenceEquals(column, chosen) && column.ReducedCost(local) < gap);
            var taken = new bool[local.Length];
            Array.ForEach(chosen.Terminals, terminal => taken[terminal] = true);
            _fixed.Add(chosen);
            Search(
                Array.FindAll(columns, column => !Array.Exists(column.Terminals, terminal => taken[terminal])),
                Array.FindAll(open, terminal => !taken[terminal]), local, cost + chosen.Cost, discrepancies);
            _fixed.RemoveAt(_fixed.Count - 1);
            if (discrepancies-- == 0)
            {
                _wasCutShort = true;
                return;
            }
        }
    }

    private static bool Covers(Column[] columns, int[] open)
    {
        var held = new bool[open[^1] + 1];
        foreach (var column in columns)
        {
            foreach (var terminal in column.Terminals)
            {
                held[terminal] = true;
            }
        }

        return Array.TrueForAll(open, terminal => held[terminal]);
    }

    /// <summary>Improves the prices of the open terminals; gives their lower bound and each column's share.</summary>
    public static (double Bound, double[] Shares) Price(
        Column[] columns, int[] open, double[] best, double target, int steps)
    {
        const double Recency = 0.08;
        var (shares, direction, slack) = (new double[columns.Length], new double[best.Length], new double[best.Length]);
        var (trial, bound, stride, weight) = (best.ToArray(), double.NegativeInfinity, 0.5, 1.0);
        for (var step = 0; step < steps && bound < target; step++, weight /= 1 - Recency)
        {
            var value = 0.0;
            foreach (var terminal in open)
            {
                (value, slack[terminal]) = (value + trial[terminal], 1);
            }

            for (var index = 0; index < columns.Length; index++)
            {
                if (columns[index].ReducedCost(trial) is < 0 and var reduced)
                {
                    (value, shares[index]) = (value + reduced, shares[index] + weight);
                    foreach (var terminal in columns[index].Terminals)
                    {
                        slack[terminal]--;
                    }
                }
            }

            stride *= value > bound ? 1.1 : 0.97;
            if (value > bound)
            {
                bound = value;
                trial.CopyTo(best, 0);
            }

            var length = 1e-9;
            foreach (var terminal in open)
            {
                direction[terminal] += (slack[terminal] - direction[terminal]) * (step == 0 ? 1 : Recency);
                length += direction[terminal] * direction[terminal];
            }

            foreach (var terminal in open)
            {
                trial[terminal] = best[terminal] + (stride * (target - bound) / length * direction[terminal]);
            }
        }

        return (bound, shares);
    }
}
