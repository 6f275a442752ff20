namespace NetDaemon.Algorithms.Routing.Nonlinear;

/// <summary>
/// The cheapest blend of some paths' total latencies, approached by moving weight from the dearest path to the
/// cheapest (Frank and Wolfe's method, pairwise). The cost's tangents at that blend are the ones that bound it best.
/// </summary>
internal sealed class PathMixture(NonlinearCost cost)
{
    private const int Moves = 50;
    private const int Halvings = 32;
    private const double CloseEnough = 1e-5;

    private readonly List<double[]> _paths = [];
    private readonly List<double> _weights = [];

    /// <summary>The blend's latency by type; before the first path, 1 for each.</summary>
    public double[] Latencies { get; private set; } = Arrays.Filled(cost.Terms.Length, 1.0);

    /// <summary>False where the path does not make the blend cheaper.</summary>
    public bool Improve(double[] latencies)
    {
        _paths.Add(latencies);
        _weights.Add(_paths.Count == 1 ? 1 : 0);
        if (_paths.Count == 1)
        {
            Latencies = latencies;
            return true;
        }

        var moves = 0;
        while (moves < Moves && TryMove())
        {
            moves++;
        }

        return moves > 0;
    }

    private bool TryMove()
    {
        var prices = _paths.Select(path => SlopeAt(Latencies, path)).Index().ToArray();
        var cheapest = prices.MinBy(price => price.Item);
        var dearest = prices.Where(price => _weights[price.Index] > 0).MaxBy(price => price.Item);
        if (!(cheapest.Item < dearest.Item * (1 - CloseEnough)))
        {
            return false;
        }

        double[] direction = [.. _paths[cheapest.Index].Zip(_paths[dearest.Index], (to, from) => to - from)];
        var amount = BestAmount(direction, _weights[dearest.Index]);
        Latencies = Moved(direction, amount);
        _weights[cheapest.Index] += amount;
        _weights[dearest.Index] -= amount;
        return amount > 0;
    }

    /// <summary>How far the cost goes on falling. It is convex, so halving finds that.</summary>
    private double BestAmount(double[] direction, double most)
    {
        var (low, high) = (FallsAt(most) ? most : 0, most);
        for (var halving = 0; halving < Halvings && low < high; halving++)
        {
            var middle = (low + high) / 2;
            (low, high) = FallsAt(middle) ? (middle, high) : (low, middle);
        }

        return low;

        bool FallsAt(double amount) => SlopeAt(Moved(direction, amount), direction) < 0;
    }

    private double SlopeAt(double[] latencies, double[] direction)
    {
        Span<PowerTerm> terms = stackalloc PowerTerm[latencies.Length];
        cost.SumBelow(latencies, terms);
        var slope = 0.0;
        for (var type = 0; type < terms.Length; type++)
        {
            slope += terms[type].SlopeAt(latencies[type]) * direction[type];
        }

        return slope;
    }

    private double[] Moved(double[] direction, double amount)
    {
        var moved = new double[direction.Length];
        for (var type = 0; type < moved.Length; type++)
        {
            moved[type] = Math.Max(Latencies[type] + (amount * direction[type]), 0);
        }

        return moved;
    }
}
