using NetDaemon.Algorithms.Spatial;

namespace NetDaemon.Algorithms.Capacitated.Building;

/// <summary>A terminal of a component that is more than half full, with the cost of that component's gate.</summary>
internal readonly record struct Sleeper(int Terminal, double GateCost);

/// <summary>
/// Heavy components that have used up the light ones around them all want the same few far ones, and each merge would
/// send them all searching again. Here they sleep instead, and the light terminals search for them, each when its turn
/// may have come. A component is woken before any merge that saves no more than its own, so the result is the same.
/// </summary>
internal sealed class SleepingComponents
{
    private const int LeafSize = 8;
    private const double Rounding = 1e-6;

    private readonly Metric _metric;
    private readonly Site[] _terminals;
    private readonly Components _components;
    private readonly bool[] _isAsleep;

    // A k-d tree. The node of a site is a place in the list of sleepers.
    private readonly Site[] _sites;
    private readonly (int Component, double GateCost, double Spare)[] _sleepers;
    private readonly (Bounds Bounds, double GateCost, double Spare, GateSlope Slope)[] _boxes;

    // The light terminals, each by a loss that no sleeper's merge with it is below.
    private readonly PriorityQueue<int, double> _partners;

    /// <param name="roots">The positions of some roots; at least one.</param>
    public SleepingComponents(
        List<Sleeper> sleepers, Site[] terminals, Components components, Int128 capacity, Metric metric, Point[] roots)
    {
        (_metric, _terminals, _components) = (metric, terminals, components);
        _isAsleep = new bool[terminals.Length];
        _sites = [.. sleepers.Select((one, index) => terminals[one.Terminal] with { Node = index })];
        _sleepers = [.. sleepers.Select(one => (components.Of(one.Terminal), one.GateCost, SpareOf(one.Terminal)))];
        Array.ForEach(_sleepers, sleeper => _isAsleep[sleeper.Component] = true);
        _boxes = new (Bounds, double, double, GateSlope)[4 * ((_sites.Length / LeafSize) + 1)];
        Build(1, 0, _sites.Length, roots);

        // By the triangle inequality a merge saves at most the partner's distance to a root, and this much more.
        var excess = sleepers.Max(one => one.GateCost - ToRoot(one.Terminal)) + (Rounding * _boxes[1].GateCost);
        _partners = new(Enumerable.Range(0, terminals.Length).Where(terminal => LoadOf(terminal) <= _boxes[1].Spare)
            .Select(terminal => (terminal, -(ToRoot(terminal) * (1 + Rounding)) - excess)));

        double SpareOf(int terminal) => (double)(capacity - components.Load(components.Of(terminal)));

        double ToRoot(int terminal) => roots.Min(root => metric.Distance(root, terminals[terminal].Point));
    }

    public bool IsAsleep(int component) => _isAsleep[component];

    public void Wake(int component) => _isAsleep[component] = false;

    /// <summary>Wakes a component whose loss may be no more than this, and gives it; -1 where there is none.</summary>
    public int WakeOne(double loss, CancellationToken cancellation)
    {
        while (_partners.TryPeek(out var partner, out var least) && least <= loss)
        {
            cancellation.ThrowIfCancellationRequested();
            var best = (Component: -1, Loss: 0.0);
            Visit(1, 0, _sites.Length, partner, BoundOf(1, partner), ref best);
            if (best.Component < 0)
            {
                _partners.Dequeue();
            }
            else if (best.Loss > least)
            {
                _partners.DequeueEnqueue(partner, best.Loss);
            }
            else
            {
                Wake(best.Component);
                return best.Component;
            }
        }

        return -1;
    }

    private double LoadOf(int terminal) => _components.RoundedLoad(_components.Of(terminal));

    private void Build(int box, int start, int end, Point[] roots)
    {
        var sites = _sites.AsSpan(start..end);
        _boxes[box].Bounds = Site.BoundsOf(sites);
        _boxes[box].Slope = new GateSlope(_boxes[box].Bounds, roots, _metric.Scale);
        foreach (ref readonly var site in sites)
        {
            _boxes[box].Slope.RaiseTo(site.Point, _sleepers[site.Node].GateCost);
        }

        if (sites.Length > LeafSize)
        {
            Site.Halve(sites, _boxes[box].Bounds.WidestAxis);
            Build(2 * box, start, start + (sites.Length / 2), roots);
            Build((2 * box) + 1, start + (sites.Length / 2), end, roots);
        }

        Summarise(box, start, end);
    }

    /// <summary>Notes the dearest gate and the most spare capacity of those that still sleep in a box.</summary>
    private void Summarise(int box, int start, int end)
    {
        var (gateCost, spare) = (0.0, -1.0);
        if (end - start > LeafSize)
        {
            gateCost = double.MaxNative(_boxes[2 * box].GateCost, _boxes[(2 * box) + 1].GateCost);
            spare = double.MaxNative(_boxes[2 * box].Spare, _boxes[(2 * box) + 1].Spare);
        }

        for (var index = start; end - start <= LeafSize && index < end; index++)
        {
            if (_sleepers[_sites[index].Node] is var sleeper && _isAsleep[sleeper.Component])
            {
                (gateCost, spare) = (Math.Max(gateCost, sleeper.GateCost), Math.Max(spare, sleeper.Spare));
            }
        }

        (_boxes[box].GateCost, _boxes[box].Spare) = (gateCost, spare);
    }

    private double BoundOf(int number, int partner)
    {
        ref var box = ref _boxes[number];
        var point = _terminals[partner].Point;
        return box.Spare < LoadOf(partner) ? double.PositiveInfinity : double.MaxNative(
            _metric.FromSquaredLine(box.Bounds.SquaredDistanceTo(point)) - box.GateCost, box.Slope.LeastLossTo(point));
    }

    private void Visit(int box, int start, int end, int partner, double bound, ref (int Component, double Loss) best)
    {
        if (bound >= best.Loss)
        {
            return;
        }

        var (middle, mayHaveChanged) = (start + ((end - start) / 2), end - start > LeafSize);
        if (end - start <= LeafSize)
        {
            var (load, point) = (LoadOf(partner), _terminals[partner].Point);
            foreach (ref readonly var site in _sites.AsSpan(start..end))
            {
                var (component, gateCost, spare) = _sleepers[site.Node];
                mayHaveChanged |= !_isAsleep[component];
                if (load <= spare && _isAsleep[component]
                    && _metric.Distance(site.Point, point) - gateCost is var loss && loss < best.Loss)
                {
                    best = (component, loss);
                }
            }
        }
        else if ((BoundOf(2 * box, partner), BoundOf((2 * box) + 1, partner)) is var (left, right) && left <= right)
        {
            Visit(2 * box, start, middle, partner, left, ref best);
            Visit((2 * box) + 1, middle, end, partner, right, ref best);
        }
        else
        {
            Visit((2 * box) + 1, middle, end, partner, right, ref best);
            Visit(2 * box, start, middle, partner, left, ref best);
        }

        if (mayHaveChanged)
        {
            Summarise(box, start, end);
        }
    }
}
