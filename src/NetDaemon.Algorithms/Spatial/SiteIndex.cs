namespace NetDaemon.Algorithms.Spatial;

/// <summary>
/// Finds the best site for a <see cref="Probe"/>. Up to a limit it is the linear scan; beyond, a k-d tree whose
/// boxes know their sites' most room and dearest gate, kept balanced as a scapegoat tree. Exact either way.
/// </summary>
internal sealed class SiteIndex(Metric metric, int scanLimit = SiteIndex.DefaultScanLimit)
{
    public const int DefaultScanLimit = 256;

    private const int LeafSize = 32;

    private SiteBox _root = new() { Sites = new SiteList(0) };
    private (SiteBox? Leaf, int Place)[] _homes = [];

    public int Count => _root.Count;

    /// <summary>No site has more.</summary>
    public double MostRoom => _root.MostRoom;

    public bool Contains(int node) => node < _homes.Length && _homes[node].Leaf is not null;

    public void Add(in Site site, double room, double gate)
    {
        var (box, lopsided) = (_root, default(SiteBox));
        while (true)
        {
            box.Include(site, room, gate);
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
        _homes[site.Node] = (box, box.Sites.Add(site, room, gate));

        // The root stays whole until a search needs it split, which makes loading many sites one build.
        if (box.Count > LeafSize && box != _root)
        {
            Rebuild(lopsided ?? box);
        }
    }

    public void SetTerms(int node, double room, double gate)
    {
        var (box, place) = _homes[node];
        var old = box!.Sites.TermsOf(place);
        box.Sites.SetTerms(place, room, gate);
        box.IsLoose |= room < old.Room || gate < old.Gate;
        while (box is not null && box.Widen(room, gate))
        {
            box = box.Parent;
        }
    }

    public void Remove(int node)
    {
        var (leaf, place) = _homes[node];
        leaf!.Sites.RemoveAt(place);
        leaf.IsLoose = true;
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

    /// <summary>Does now what the next search would have to.</summary>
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
        Search(_root, _root.BestScoreFor(probe, metric), probe);
    }

    private void Search(SiteBox box, double bestScore, Probe probe)
    {
        while (probe.WouldPrefer(bestScore, box.LeastRank))
        {
            if (box.Before is not { } near)
            {
                Scan(box, probe);
                return;
            }

            var far = box.After!;
            var (nearScore, farScore) = (near.BestScoreFor(probe, metric), far.BestScoreFor(probe, metric));
            if (farScore < nearScore || (farScore == nearScore && far.LeastRank < near.LeastRank))
            {
                (near, far, nearScore, farScore) = (far, near, farScore, nearScore);
            }

            Search(near, nearScore, probe);
            (box, bestScore) = (far, farScore);
        }
    }

    private void Scan(SiteBox leaf, Probe probe)
    {
        var before = probe.Rank;
        leaf.Sites.Scan(probe, metric);

        // Only a visit that came to nothing is worth preventing.
        if (leaf.IsLoose && probe.Rank == before && leaf != _root)
        {
            for (var box = leaf; box is not null && box.Tighten();)
            {
                box = box.Parent;
            }
        }
    }

    private void Rebuild(SiteBox old)
    {
        var sites = new Site[old.Count];
        Collect(old, sites);
        var box = Build(sites);
        box.Parent = old.Parent;
        if (old.Parent is not { } parent)
        {
            _root = box;
        }
        else
        {
            (parent.Before, parent.After) = parent.Before == old ? (box, parent.After) : (parent.Before, box);
        }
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

    private SiteBox Build(Span<Site> sites)
    {
        var box = new SiteBox { Count = sites.Length };
        if (sites.Length <= LeafSize)
        {
            box.Sites = new SiteList(sites.Length + 1);
            foreach (ref readonly var site in sites)
            {
                ref var home = ref _homes[site.Node];
                var (room, gate) = home.Leaf!.Sites.TermsOf(home.Place);
                home = (box, box.Sites.Add(site, room, gate));
            }
        }
        else
        {
            var (axis, middle) = (Site.BoundsOf(sites).WidestAxis, sites.Length / 2);
            Site.Halve(sites, axis);
            box.Split = (axis, sites[middle].Point[axis], sites[middle].Rank);
            (box.Before, box.After) = (Build(sites[..middle]), Build(sites[middle..]));
            box.Before.Parent = box.After.Parent = box;
        }

        box.Tighten();
        return box;
    }
}
