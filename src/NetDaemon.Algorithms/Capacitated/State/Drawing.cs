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

    private readonly SegmentIndex _index = new(network.Metric);
    private readonly Dictionary<int, HashSet<int>> _inWayOf = [];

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
    public int FirstCrossing(int a, int b, Func<int, bool>? counts = null) => Remembered(
        _index.FirstCrossing(b == Looking ? network.SegmentOf(b, a) : network.SegmentOf(a, b), counts));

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
    public bool Hides(Bounds box, Point from)
    {
        var middle = new Point((box.Low.X + box.High.X) / 2, (box.Low.Y + box.High.Y) / 2, (box.Low.Z + box.High.Z) / 2);
        var length = network.Metric.IsSphere ? Metric.Plane.Distance(middle, default) : 1;
        if (length < 0.5 || box.SquaredDistanceTo(from) == 0)
        {
            return false;
        }

        var (met, hides) = (0, false);
        var link = _index.FirstCrossing(
            new Segment(from, new Point(middle.X / length, middle.Y / length, middle.Z / length)),
            id => (hides = _index[id].Hides(box, from, network.Metric)) || ++met == MostLinksOnRay);
        return hides && Remembered(link) >= 0;
    }

    public void ForgetWhoWasBlocked()
    {
        _inWayOf.Clear();
        Unblocked.Clear();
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
