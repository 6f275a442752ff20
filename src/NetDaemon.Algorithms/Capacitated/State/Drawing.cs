using System.Runtime.InteropServices;
using NetDaemon.Algorithms.Spatial;

namespace NetDaemon.Algorithms.Capacitated.State;

/// <summary>
/// A forest's links as they are drawn, each under the number of its lower end. It remembers in whose way a link has
/// been, so that when the link goes, only those nodes need to look again.
/// </summary>
internal sealed class Drawing(INetworkView network)
{
    // A ray towards a box is followed through this many links in search of one that hides all of the box.
    private const int MostLinksOnRay = 4;
    private const int MostLinksRecalled = 12;

    private readonly SegmentIndex _index = new(network.Metric);
    private readonly Dictionary<int, HashSet<int>> _inWayOf = [];

    // Questions come in runs about one node, and the same few links answer most of them.
    private readonly int[] _lastInWay = Arrays.Filled(6, -1);
    private int _oldestInWay;

    /// <summary>The node for which the links that are found in the way are remembered; -1 for none.</summary>
    public int Looking { get; set; } = -1;

    /// <summary>The nodes in whose way a link was that has gone. The reader clears it.</summary>
    public HashSet<int> Unblocked { get; } = [];

    /// <summary>Replaces a node's link by one to a parent, or for -1 by none.</summary>
    public void Draw(int node, int parent)
    {
        _index.Remove(node);
        if (_inWayOf.Count > 0 && _inWayOf.Remove(node, out var blocked))
        {
            Unblocked.UnionWith(blocked);
        }

        if (parent >= 0)
        {
            _index.Add(node, network.SegmentOf(node, parent));
        }
    }

    /// <summary>The lower end of a link that one between two nodes would cross; -1 for none.</summary>
    /// <param name="counts">Which lower ends count. Default: all.</param>
    public int FirstCrossing(int a, int b, Func<int, bool>? counts = null)
    {
        var segment = b == Looking ? network.SegmentOf(b, a) : network.SegmentOf(a, b);
        foreach (var link in _lastInWay)
        {
            if (link >= 0 && segment.Crosses(_index[link], network.Metric) && counts?.Invoke(link) != false)
            {
                return Remembered(link);
            }
        }

        var found = _index.FirstCrossing(segment, counts);
        if (found >= 0)
        {
            _lastInWay[_oldestInWay] = found;
            _oldestInWay = (_oldestInWay + 1) % _lastInWay.Length;
        }

        return Remembered(found);
    }

    /// <summary>The lower ends of all links that one between two nodes would cross, oldest first.</summary>
    public List<int> AllCrossing(int a, int b)
    {
        HashSet<int> crossing = [];
        _index.FirstCrossing(network.SegmentOf(a, b), counts: node =>
        {
            crossing.Add(node);
            return false;
        });
        return [.. crossing.OrderBy(network.OrderOf)];
    }

    /// <summary>True only where every link from a point into a box would cross a link.</summary>
    /// <param name="hiding">The links that have hidden other boxes from that point, which are tried first.</param>
    public bool Hides(in Bounds box, in Point from, List<Segment> hiding)
    {
        if (box.SquaredDistanceTo(from) == 0)
        {
            return false;
        }

        for (var index = hiding.Count - 1; index >= Math.Max(hiding.Count - MostLinksRecalled, 0); index--)
        {
            if (hiding[index].Hides(box, from, network.Metric))
            {
                return true;
            }
        }

        var link = Remembered(HidingOnRay(box, from));
        if (link >= 0)
        {
            hiding.Add(_index[link]);
        }

        return link >= 0;
    }

    public void ForgetWhoWasBlocked()
    {
        _inWayOf.Clear();
        Unblocked.Clear();
    }

    private int HidingOnRay(Bounds box, Point from)
    {
        var (low, high) = box;
        var middle = new Point((low.X + high.X) / 2, (low.Y + high.Y) / 2, (low.Z + high.Z) / 2);
        var length = network.Metric.IsSphere ? Metric.Plane.Distance(middle, default) : 1;
        var (met, hides) = (0, false);
        var link = length < 0.5 ? -1 : _index.FirstCrossing(
            new Segment(from, new Point(middle.X / length, middle.Y / length, middle.Z / length)),
            id => (hides = _index[id].Hides(box, from, network.Metric)) || ++met == MostLinksOnRay);
        return hides ? link : -1;
    }

    private int Remembered(int link)
    {
        if (link >= 0 && Looking >= 0)
        {
            (CollectionsMarshal.GetValueRefOrAddDefault(_inWayOf, link, out _) ??= []).Add(Looking);
        }

        return link;
    }
}
