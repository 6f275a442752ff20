using NetDaemon.Algorithms.Spatial;

namespace NetDaemon.Algorithms.Capacitated.Building;

/// <summary>The sleeping terminal that gains most from one partner.</summary>
/// <param name="Loss">No sleeper's loss with that partner comes before it.</param>
/// <param name="Terminal">-1 where the loss is only a bound.</param>
/// <param name="IsTied">Whether another sleeper's loss may have the same value.</param>
internal record struct Bid(Loss Loss, int Terminal = -1, bool IsTied = false)
{
    /// <summary>Takes in another sleeper's loss, and says whether that one is better.</summary>
    public bool Meet(in Loss loss, int terminal)
    {
        var isBetter = loss.IsBefore(Loss);
        IsTied = loss.Value == Loss.Value || (IsTied && !isBetter);
        (Loss, Terminal) = isBetter ? (loss, terminal) : (Loss, Terminal);
        return isBetter;
    }
}

/// <summary>
/// Finds the sleeping terminal whose component saves most by a link to a given partner. That one lies behind the
/// partner as seen from their root, however far behind. So the terminals are split by their nearest root and then by
/// direction, into wedges, of which a search opens only a few. On one straight line with the root it opens all.
/// </summary>
internal sealed class SleeperIndex
{
    private const int LeafSize = 8;
    private const double Awake = -1;

    private readonly Metric _metric;
    private readonly Point[] _roots;
    private readonly Func<int, (double GateCost, double Spare)> _figuresOf;
    private readonly Entry[] _entries;
    private readonly int[] _places;
    private readonly Wedge[] _wedges;

    /// <param name="roots">At least one.</param>
    /// <param name="figuresOf">Of a terminal's component, as they are now. They only ever fall.</param>
    public SleeperIndex(
        Site[] terminals, Point[] roots, Metric metric, Func<int, (double GateCost, double Spare)> figuresOf,
        CancellationToken cancellation)
    {
        (_metric, _roots, _figuresOf) = (metric, roots, figuresOf);
        var (index, nearest) = (new SiteIndex(metric), new NearestSites(1));
        for (var root = 0; root < roots.Length; root++)
        {
            index.Add(new Site(root, root, roots[root]), 0, 0);
        }

        var seen = Array.ConvertAll(terminals, site =>
        {
            cancellation.ThrowIfCancellationRequested();
            var root = roots.Length == 1 ? 0 : nearest.Around(site.Point, index)[0];
            return (Root: root, Polar: Polar.Of(site.Point, roots[root], metric));
        });

        // Each stands at its root, so that to halve these sites parts the roots first and the directions then.
        var order = Enumerable.Range(0, terminals.Length).ToArray();
        Array.Sort(Array.ConvertAll(seen, one => one.Polar.Angle), order);
        Site[] sites = [.. order.Select((one, rank) => new Site(one, rank, roots[seen[one].Root]))];
        (_entries, _places) = (new Entry[sites.Length], new int[sites.Length]);
        _wedges = new Wedge[4 * ((sites.Length / LeafSize) + 1)];
        Build(1, 0, sites.Length, isSorted: roots.Length == 1);

        void Build(int number, int start, int end, bool isSorted)
        {
            cancellation.ThrowIfCancellationRequested();
            if (end - start > LeafSize)
            {
                if (!isSorted)
                {
                    Site.Halve(sites.AsSpan(start..end), Site.BoundsOf(sites.AsSpan(start..end)).WidestAxis);
                }

                Build(2 * number, start, Middle(start, end), isSorted);
                Build((2 * number) + 1, Middle(start, end), end, isSorted);
                _wedges[number] = _wedges[2 * number].With(_wedges[(2 * number) + 1]);
                return;
            }

            for (var place = start; place < end; place++)
            {
                var (terminal, (root, polar)) = (sites[place].Node, seen[sites[place].Node]);
                var (_, rank, point) = terminals[terminal];
                (_entries[place], _places[terminal]) = (new Entry(point, polar.Radius, rank, terminal), place);
                var alone = new Wedge(new Bounds(point, point), root, polar, polar);
                _wedges[number] = place == start ? alone : _wedges[number].With(alone);
            }
        }
    }

    /// <summary>A terminal's distance from the nearest root.</summary>
    public double RadiusOf(int terminal) => _entries[_places[terminal]].Radius;

    public bool Holds(int terminal) => _entries[_places[terminal]].Spare != Awake;

    public void Add(int terminal)
    {
        var place = _places[terminal];
        (_entries[place].GateCost, _entries[place].Spare) = _figuresOf(terminal);
        var own = Summary.Of(_entries[place]);
        for (int number = 1, start = 0, end = _entries.Length; ;)
        {
            _wedges[number].Sleepers = _wedges[number].Sleepers.With(own);
            if (end - start <= LeafSize)
            {
                return;
            }

            var middle = Middle(start, end);
            (number, start, end) = place < middle ? (2 * number, start, middle) : ((2 * number) + 1, middle, end);
        }
    }

    /// <summary>The wedges learn of it as searches pass.</summary>
    public void Remove(int terminal) => _entries[_places[terminal]].Spare = Awake;

    /// <summary>Of the sleepers that have room for a partner's load, and would save something.</summary>
    public Bid BestFor(Point partner, double load)
    {
        var search = new Search { Partner = partner, Load = load, Root = -1, Best = new Bid(Loss.AtLeast(0)) };
        Visit(1, 0, _entries.Length, BoundOf(1, ref search), ref search);
        return search.Best;
    }

    private static int Middle(int start, int end) => start + ((end - start) / 2);

    private double BoundOf(int number, ref Search search)
    {
        ref var wedge = ref _wedges[number];
        if (wedge.Sleepers.Spare < search.Load)
        {
            return double.PositiveInfinity;
        }

        var bound = _metric.FromSquaredLine(wedge.Bounds.SquaredDistanceTo(search.Partner)) - wedge.Sleepers.GateCost;
        if (wedge.Root < 0 || bound > search.Best.Loss.Value)
        {
            return bound;
        }

        if (search.Root != wedge.Root)
        {
            (search.Root, search.Polar) = (wedge.Root, Polar.Of(search.Partner, _roots[wedge.Root], _metric));
        }

        var onRim = search.Polar.LeastLossIn(wedge.From, wedge.To, wedge.Sleepers.Radius, _metric);
        return double.MaxNative(onRim - wedge.Sleepers.Excess, bound);
    }

    /// <summary>Says whether the wedge's summary has changed.</summary>
    private bool Visit(int number, int start, int end, double bound, ref Search search)
    {
        ref var sleepers = ref _wedges[number].Sleepers;
        var best = search.Best.Loss;
        if (bound > best.Value || (bound == best.Value && search.Best.IsTied && sleepers.LeastRank > best.Rank))
        {
            return false;
        }

        var (before, middle, first, second) = (sleepers, Middle(start, end), 2 * number, (2 * number) + 1);
        if (end - start <= LeafSize)
        {
            sleepers = Scan(_entries.AsSpan(start..end), ref search);
        }
        else if ((BoundOf(first, ref search), BoundOf(second, ref search)) is var (left, right) && left <= right
            ? Visit(first, start, middle, left, ref search) | Visit(second, middle, end, right, ref search)
            : Visit(second, middle, end, right, ref search) | Visit(first, start, middle, left, ref search))
        {
            sleepers = _wedges[first].Sleepers.With(_wedges[second].Sleepers);
        }
        else
        {
            return false;
        }

        return sleepers != before;
    }

    private Summary Scan(Span<Entry> entries, ref Search search)
    {
        var summary = Summary.None;
        foreach (ref var entry in entries)
        {
            if (entry.Spare >= search.Load && _metric.Distance(entry.Point, search.Partner) is var distance
                && distance - entry.GateCost <= search.Best.Loss.Value)
            {
                (entry.GateCost, entry.Spare) = _figuresOf(entry.Terminal);
                if (entry.Spare >= search.Load)
                {
                    search.Best.Meet(new Loss(distance - entry.GateCost, 0, entry.Rank), entry.Terminal);
                }
            }

            summary = entry.Spare == Awake ? summary : summary.With(Summary.Of(entry));
        }

        return summary;
    }

    /// <summary>Its figures are as they were last seen.</summary>
    private record struct Entry(
        Point Point, double Radius, long Rank, int Terminal, double GateCost = 0, double Spare = Awake);

    /// <summary>The most of each figure among some sleepers, and their least rank.</summary>
    /// <param name="Excess">A gate's cost less the sleeper's own radius.</param>
    private readonly record struct Summary(double Spare, double GateCost, double Radius, double Excess, long LeastRank)
    {
        public static Summary None => new(Awake, 0, 0, double.NegativeInfinity, long.MaxValue);

        public static Summary Of(in Entry entry) =>
            new(entry.Spare, entry.GateCost, entry.Radius, entry.GateCost - entry.Radius, entry.Rank);

        public Summary With(in Summary other) => new(
            double.MaxNative(Spare, other.Spare),
            double.MaxNative(GateCost, other.GateCost),
            double.MaxNative(Radius, other.Radius),
            double.MaxNative(Excess, other.Excess),
            Math.Min(LeastRank, other.LeastRank));
    }

    /// <param name="Root">-1 where its terminals are nearest to several.</param>
    private record struct Wedge(Bounds Bounds, int Root, Polar From, Polar To)
    {
        public Summary Sleepers = Summary.None;

        public readonly Wedge With(in Wedge other) => new(
            Bounds.With(other.Bounds),
            Root == other.Root ? Root : -1,
            From.Angle <= other.From.Angle ? From : other.From,
            To.Angle >= other.To.Angle ? To : other.To);
    }

    private struct Search
    {
        public Point Partner;
        public double Load;
        public Bid Best;

        // The partner, as seen from the root of the last wedge.
        public int Root;
        public Polar Polar;
    }
}
