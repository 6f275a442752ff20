namespace NetDaemon.Algorithms.Spatial;

/// <summary>
/// Finds the best site for a <see cref="Probe"/>. Up to a limit it scans all sites. Beyond that it is a k-d tree,
/// balanced as a scapegoat tree, whose boxes know their sites' largest spare capacity and gate cost. Exact either way.
/// </summary>
internal sealed class SiteIndex(Metric metric, int scanLimit = SiteIndex.DefaultScanLimit) : ISites
{
    public const int DefaultScanLimit = 256;

    private const int LeafSize = 32;

    private readonly SiteBox _root = new() { Sites = new SiteList(0) };
    private (SiteBox? Leaf, int Place)[] _homes = [];

    /// <summary>
    /// Where most gates lead. It only makes searches with credit faster, and is set while the index is empty.
    /// </summary>
    public Point Anchor { get; set; }

    public int Count => _root.Count;

    /// <summary>No site has more.</summary>
    public double MostSpare => _root.MostSpare;

    public bool Contains(int node) => node < _homes.Length && _homes[node].Leaf is not null;

    /// <summary>No site is nearer to any point within some bounds.</summary>
    public double LeastDistanceFrom(in Bounds around) => Count == 0
        ? double.PositiveInfinity
        : metric.FromSquaredLine(_root.Summary.Bounds.SquaredDistanceTo(around));

    public void Add(in Site site, double spare, double gateCost)
    {
        var (box, lopsided, maxima) = (_root, default(SiteBox), SiteMaxima.Of(site.Point, spare, gateCost, Anchor));
        while (true)
        {
            box.Include(site, maxima);
            box.Count++;
            if (box.Before is null)
            {
                break;
            }

            var half = site.Precedes(box.Split.Axis, box.Split.Coordinate, box.Split.Rank) ? box.Before : box.After!;
            lopsided ??= box.Count > 4 * LeafSize && half.Count > 0.8 * box.Count ? box : null;
            box = half;
        }

        Arrays.Grow(ref _homes, site.Node + 1);
        _homes[site.Node] = (box, box.Sites.Add(site, spare, gateCost));

        // The root stays whole until a search needs it split, which makes loading many sites one build.
        if (box.Count > LeafSize && box != _root)
        {
            Rebuild(lopsided ?? box);
        }
    }

    public void SetFigures(int node, double spare, double gateCost)
    {
        var (box, place) = _homes[node];
        var old = box!.Sites.FiguresOf(place);
        box.Sites.SetFigures(place, spare, gateCost);
        box.MayBeTooWide |= gateCost < old.GateCost || (spare < old.Spare && gateCost > 0);
        if (spare < old.Spare && old.Spare == box.MostSpare && box != _root)
        {
            box.NarrowSpare();
        }

        var maxima = SiteMaxima.Of(box.Sites.PointAt(place), spare, gateCost, Anchor);
        while (box is not null && box.Widen(maxima))
        {
            box = box.Parent;
        }
    }

    public void Remove(int node)
    {
        var (leaf, place) = _homes[node];
        leaf!.Sites.RemoveAt(place);
        leaf.MayBeTooWide = true;
        if (place < leaf.Sites.Count)
        {
            _homes[leaf.Sites[place].Node].Place = place;
        }

        _homes[node] = default;
        SiteBox? sparse = null;
        for (var box = leaf; box is not null; box = box.Parent)
        {
            sparse = --box.Count <= LeafSize / 2 && box != leaf ? box : sparse;
        }

        if (sparse is not null)
        {
            Rebuild(sparse);
        }
    }

    /// <summary>Builds the k-d tree now, where the next search would have to.</summary>
    public void Prepare()
    {
        if (_root.Before is null && Count > Math.Max(scanLimit, LeafSize))
        {
            Rebuild(_root);
        }
    }

    public void Search(Probe probe)
    {
        Prepare();
        var sightline = Sightline.For(probe, Anchor, metric);
        Search(_root, _root.Summary.BestScoreFor(probe, metric, sightline), probe, sightline);
    }

    /// <summary>The same, from the leaf of a site near the probe outwards, which spares most of the descent.</summary>
    public void SearchAround(int node, Probe probe)
    {
        Prepare();
        if (probe.CountsCredit || !Contains(node))
        {
            Search(probe);
            return;
        }

        var box = _homes[node].Leaf!;
        Search(box, box.Summary.BestScoreFor(probe, metric, default), probe, default);
        for (; box.Parent is { } parent && !box.Surrounds(probe, metric); box = parent)
        {
            var other = parent.Before == box ? parent.After! : parent.Before!;
            Search(other, other.Summary.BestScoreFor(probe, metric, default), probe, default);
        }
    }

    private void Search(SiteBox box, double score, Probe probe, in Sightline sightline)
    {
        while (probe.WouldPrefer(score, box.LeastRank) && !(probe.JudgesBoxes && probe.RulesOut(box.Summary.Bounds)))
        {
            if (box.Before is not { } near)
            {
                Scan(box, probe);
                return;
            }

            var far = box.After!;
            var nearScore = near.Summary.BestScoreFor(probe, metric, sightline);
            var farScore = far.Summary.BestScoreFor(probe, metric, sightline);
            if (farScore < nearScore || (farScore == nearScore && far.LeastRank < near.LeastRank))
            {
                (near, far, nearScore, farScore) = (far, near, farScore, nearScore);
            }

            Search(near, nearScore, probe, sightline);
            (box, score) = (far, farScore);
        }
    }

    private void Scan(SiteBox leaf, Probe probe)
    {
        var before = probe.Rank;
        leaf.Sites.Scan(probe, metric);

        // Tightening a leaf's figures pays only after a visit that found nothing.
        if (leaf.MayBeTooWide && probe.Rank == before && leaf != _root)
        {
            for (var box = leaf; box is not null && box.Tighten(Anchor);)
            {
                box = box.Parent;
            }
        }
    }

    private void Rebuild(SiteBox box)
    {
        var sites = new Site[box.Count];
        Collect(box, sites);

        // The sites' figures are read from their old leaves, so a leaf that is rebuilt needs a copy to read from.
        var old = new SiteBox { Sites = box.Sites };
        for (var place = 0; box.Before is null && place < sites.Length; place++)
        {
            _homes[sites[place].Node].Leaf = old;
        }

        // All boxes are made before any list, which keeps them together in memory.
        Divide(box, sites);
        Fill(box, sites);
    }

    private static void Collect(SiteBox box, Span<Site> sites)
    {
        if (box.Before is not null)
        {
            Collect(box.Before, sites[..box.Before.Count]);
            Collect(box.After!, sites[box.Before.Count..]);
            return;
        }

        for (var place = 0; place < box.Count; place++)
        {
            sites[place] = box.Sites[place];
        }
    }

    private static void Divide(SiteBox box, Span<Site> sites)
    {
        (box.Count, box.Sites, box.Before, box.After) = (sites.Length, default, null, null);
        if (sites.Length > LeafSize)
        {
            var (axis, middle) = (Site.BoundsOf(sites).WidestAxis, sites.Length / 2);
            Site.Halve(sites, axis);
            box.Split = (axis, sites[middle].Point[axis], sites[middle].Rank);
            (box.Before, box.After) = (new SiteBox { Parent = box }, new SiteBox { Parent = box });
            Divide(box.Before, sites[..middle]);
            Divide(box.After, sites[middle..]);
        }
    }

    private void Fill(SiteBox box, Span<Site> sites)
    {
        if (box.Before is null)
        {
            box.Sites = new SiteList(sites.Length + 1);
            foreach (ref readonly var site in sites)
            {
                ref var home = ref _homes[site.Node];
                var (spare, gateCost) = home.Leaf!.Sites.FiguresOf(home.Place);
                home = (box, box.Sites.Add(site, spare, gateCost));
            }
        }
        else
        {
            Fill(box.Before, sites[..box.Before.Count]);
            Fill(box.After!, sites[box.Before.Count..]);
        }

        box.Tighten(Anchor);
    }
}
