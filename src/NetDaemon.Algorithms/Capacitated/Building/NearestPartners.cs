using NetDaemon.Algorithms.Capacitated.State;
using NetDaemon.Algorithms.Spatial;

namespace NetDaemon.Algorithms.Capacitated.Building;

/// <summary>
/// Finds a terminal's nearest partner on a mesh: one of another component that is light enough to merge with. It is
/// a fixed k-d tree whose boxes learn, as searches pass, their lightest component and whether they hold only one.
/// </summary>
internal sealed class NearestPartners
{
    private const int LeafSize = 12;

    private readonly INetworkView _network;
    private readonly Metric _metric;
    private readonly Site[] _sites;
    private readonly Box[] _boxes;

    /// <summary>Reorders the sites so that neighbours lie together. A terminal is a place in that order.</summary>
    public NearestPartners(INetworkView network, Site[] sites, CancellationToken cancellation)
    {
        (_network, _metric, _sites) = (network, network.Metric, sites);
        _boxes = new Box[4 * ((sites.Length / LeafSize) + 1)];
        Build(1, 0, sites.Length, cancellation);
    }

    /// <summary>The nearest partner that beats a given one, or that one. A hop leads to a terminal here.</summary>
    public Hop Nearest(int terminal, Int128 spare, Components components, Hop toBeat)
    {
        var search = new Search(_sites[terminal], components.Of(terminal), spare, (double)spare, components)
        {
            Best = toBeat,
            BestRank = toBeat.Exists ? _sites[toBeat.To].Rank : 0,
        };
        Visit(1, 0, _sites.Length, 0, ref search);
        return search.Best;
    }

    private void Build(int box, int start, int end, CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        var sites = _sites.AsSpan(start..end);
        _boxes[box] = new Box(Site.BoundsOf(sites), long.MaxValue, 0, -1);
        if (sites.Length <= LeafSize)
        {
            foreach (ref readonly var site in sites)
            {
                _boxes[box].LeastRank = Math.Min(_boxes[box].LeastRank, site.Rank);
            }

            return;
        }

        Site.Halve(sites, _boxes[box].Bounds.WidestAxis);
        Build(2 * box, start, start + (sites.Length / 2), cancellation);
        Build((2 * box) + 1, start + (sites.Length / 2), end, cancellation);
        _boxes[box].LeastRank = Math.Min(_boxes[2 * box].LeastRank, _boxes[(2 * box) + 1].LeastRank);
    }

    private void Visit(int number, int start, int end, double distance, ref Search search)
    {
        ref var box = ref _boxes[number];
        if (!search.WouldPrefer(distance, box.LeastRank) || box.LeastLoad > search.RoundedSpare
            || (box.OnlyWith >= 0 && search.Components.Of(box.OnlyWith) == search.Component))
        {
            return;
        }

        if (end - start <= LeafSize)
        {
            ScanLeaf(ref box, start, end, ref search);
            return;
        }

        var middle = start + ((end - start) / 2);
        ref var left = ref _boxes[2 * number];
        ref var right = ref _boxes[(2 * number) + 1];
        var toLeft = _metric.FromSquaredLine(left.Bounds.SquaredDistanceTo(search.From.Point));
        var toRight = _metric.FromSquaredLine(right.Bounds.SquaredDistanceTo(search.From.Point));
        if (toLeft <= toRight)
        {
            Visit(2 * number, start, middle, toLeft, ref search);
            Visit((2 * number) + 1, middle, end, toRight, ref search);
        }
        else
        {
            Visit((2 * number) + 1, middle, end, toRight, ref search);
            Visit(2 * number, start, middle, toLeft, ref search);
        }

        box.LeastLoad = double.MinNative(left.LeastLoad, right.LeastLoad);
        var isOne = left.OnlyWith >= 0
            && right.OnlyWith >= 0
            && search.Components.Of(left.OnlyWith) == search.Components.Of(right.OnlyWith);
        box.OnlyWith = isOne ? start : -1;
    }

    private void ScanLeaf(ref Box box, int start, int end, ref Search search)
    {
        var components = search.Components;
        (box.LeastLoad, box.OnlyWith) = (double.PositiveInfinity, start);
        for (var terminal = start; terminal < end; terminal++)
        {
            var component = components.Of(terminal);
            var load = components.RoundedLoad(component);
            box.LeastLoad = double.MinNative(box.LeastLoad, load);
            box.OnlyWith = component == components.Of(start) ? box.OnlyWith : -1;
            ref readonly var site = ref _sites[terminal];
            if (component != search.Component && load <= search.RoundedSpare
                && _metric.Distance(search.From.Point, site.Point) is var distance
                && search.WouldPrefer(distance, site.Rank)
                && components.Load(component) <= search.Spare && _network.HasImplicitLink(search.From.Node, site.Node))
            {
                (search.Best, search.BestRank) = (new Hop(terminal, Hop.Implicit, distance), site.Rank);
            }
        }
    }

    /// <param name="OnlyWith">A terminal whose component holds the whole box, or -1.</param>
    private record struct Box(Bounds Bounds, long LeastRank, double LeastLoad, int OnlyWith);

    private record struct Search(Site From, int Component, Int128 Spare, double RoundedSpare, Components Components)
    {
        public Hop Best { get; set; }

        public long BestRank { get; set; }

        public readonly bool WouldPrefer(double distance, long rank) =>
            distance < Best.Cost || (distance == Best.Cost && rank < BestRank);
    }
}
