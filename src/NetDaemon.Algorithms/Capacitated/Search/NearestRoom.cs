using System.Runtime.InteropServices;
using NetDaemon.Algorithms.Capacitated.Constraints;
using NetDaemon.Algorithms.Capacitated.State;
using NetDaemon.Algorithms.Spatial;
using NetDaemon.Algorithms.Spatial.Blocks;

namespace NetDaemon.Algorithms.Capacitated.Search;

/// <summary>
/// The short cut for a small fragment on a mesh: one search, from all of its nodes at once, for the nearest root or
/// member with enough spare capacity. It trusts the index and judges only the winner, which if it is allowed is also
/// what a search from each node would find.
/// </summary>
internal sealed class NearestRoom(Clusters clusters, ConstraintSet constraints) : Probe
{
    // Among nodes at one position ties are many, and a search from each node rules them out by rank.
    private const int MostTies = 64;

    private readonly INetworkView _network = clusters.Network;
    private readonly List<int> _nodes = [];
    private readonly List<Point> _origins = [];
    private (int Node, long Rank) _best;
    private Bounds _around;
    private int _ties;

    /// <summary>False where the short cut does not apply, and each node has to search.</summary>
    /// <param name="fragment">Its top comes first.</param>
    public bool TryFind(ReadOnlySpan<int> fragment, Int128 load, out (int Entry, Hop Hop) place)
    {
        place = default;
        if (clusters is not { MeshIndex: { IsPlainScan: false } index, Tallies: null }
            || !TryStart(fragment, load)
            || !index.Members.TrySearchBlocks(this, CollectionsMarshal.AsSpan(_origins), _around))
        {
            return false;
        }

        var toOthers = double.MinNative(
            index.Roots.LeastDistanceFrom(_around), index.Members.LeastDistanceOfScattered(_around));
        for (var origin = 0; origin < fragment.Length && toOthers <= Score; origin++)
        {
            From = _origins[origin];
            index.Roots.Search(this);
            index.Members.SearchScattered(fragment[origin], this);
        }

        if (_best.Node < 0)
        {
            return false;
        }

        place = (EntryAt(Score, _best.Node), new Hop(_best.Node, Hop.Implicit, Score));
        return constraints.Allows(clusters, new Piece(place.Entry, fragment[0], load), place.Hop)
            && constraints.AllowsTurning(clusters, fragment[0], place.Entry);
    }

    public override void Offer(int node, long rank, double distance)
    {
        if (distance < Score)
        {
            clusters.Prefetch(node);

            // A tie may be for a better entry, so until that is known a rank rules nothing out.
            (_best, Score, Rank) = ((node, rank), distance, _nodes.Count == 1 ? rank : long.MaxValue);
        }
        else if (distance == Score && ++_ties > MostTies)
        {
            (_best, Score) = ((-1, 0), double.NegativeInfinity);
        }
        else if (distance == Score)
        {
            var offered = (PreferenceOf(EntryAt(distance, node)), rank);
            _best = offered.CompareTo((PreferenceOf(EntryAt(distance, _best.Node)), _best.Rank)) < 0
                ? (node, rank)
                : _best;
            Rank = EntryAt(distance, _best.Node) == _nodes[0] ? _best.Rank : long.MaxValue;
        }
    }

    private bool TryStart(ReadOnlySpan<int> fragment, Int128 load)
    {
        clusters.Cancellation.ThrowIfCancellationRequested();
        if (fragment.Length > Block.MostSites || clusters.IsAttached(fragment[0]) || !constraints.FitsCluster(load))
        {
            return false;
        }

        _nodes.Clear();
        _origins.Clear();
        var (around, hasLinks) = (Bounds.Empty, false);
        foreach (var node in fragment)
        {
            var point = _network.PointOf(node);
            _nodes.Add(node);
            _origins.Add(point);
            around = around.With(point);
            hasLinks |= _network.MayLackImplicitLinks(node);
        }

        (Spare, Score, Rank) = (MeshIndex.Rounded(load), double.PositiveInfinity, long.MaxValue);
        (_around, _best, _ties) = (around, (-1, 0), 0);
        return !hasLinks;
    }

    /// <summary>The top needs no turning round, so it comes before the oldest.</summary>
    private long PreferenceOf(int entry) => entry == _nodes[0] ? long.MinValue : clusters.OrderOf(entry);

    /// <summary>The best of the fragment's nodes at a distance from a site.</summary>
    private int EntryAt(double distance, int site)
    {
        if (_nodes.Count == 1)
        {
            return _nodes[0];
        }

        var (point, entry) = (_network.PointOf(site), -1);
        for (var index = 0; index < _nodes.Count; index++)
        {
            if (_network.Metric.Distance(_origins[index], point) == distance
                && (entry < 0 || PreferenceOf(_nodes[index]) < PreferenceOf(entry)))
            {
                entry = _nodes[index];
            }
        }

        return entry;
    }
}
