using NetDaemon.Algorithms.Capacitated.Constraints;
using NetDaemon.Algorithms.Capacitated.State;
using NetDaemon.Algorithms.Spatial;

namespace NetDaemon.Algorithms.Capacitated.Search;

/// <summary>The reverse of the <see cref="PlaceFinder"/>: finds the waiting nodes that may hang from a node.</summary>
internal sealed class WaitingFinder(Clusters clusters, ConstraintSet constraints, int scanLimit)
    : SightedProbe(clusters.Tallies!.Drawing)
{
    private readonly INetworkView _network = clusters.Network;
    private readonly HashSet<int> _nodes = [];
    private readonly List<Hop> _hops = [];

    // A site's spare capacity is its demand, negated, so that a search finds those that are small enough.
    private readonly SiteIndex? _index = clusters.Network.IsMesh ? new(clusters.Network.Metric, scanLimit) : null;
    private List<int>? _all;
    private int _parent;
    private Hop _best;

    public bool Contains(int node) => _nodes.Contains(node);

    public void Add(int node)
    {
        _nodes.Add(node);
        _index?.Add(new Site(node, clusters.OrderOf(node), _network.PointOf(node)), -clusters.DemandOf(node), 0);
    }

    public void Remove(int node)
    {
        if (_nodes.Remove(node))
        {
            _index?.Remove(node);
        }
    }

    /// <summary>The cheapest hop from a node to a waiting one that may hang from it. A tie goes to the older.</summary>
    /// <param name="all">Where given, it gets every such node, and there is no result.</param>
    public Hop Cheapest(int parent, List<int>? all = null)
    {
        clusters.Cancellation.ThrowIfCancellationRequested();
        (_parent, _all, _best) = (parent, all, Hop.None);
        (Score, Rank) = (constraints.Limits.MostLinkCost, long.MaxValue);
        if (!clusters.IsAttached(parent) || !HasFreePort(parent))
        {
            return Hop.None;
        }

        _network.GetHops(parent, _hops);
        _hops.Sort(_network.Compare);
        foreach (var hop in _hops.Where(hop => _nodes.Contains(hop.To)))
        {
            Judge(hop, clusters.OrderOf(hop.To));
        }

        if (_index is not null)
        {
            var toParent = new Hop(parent, Hop.Implicit, 0);
            From = _network.PointOf(parent);
            Spare = -MeshIndex.Rounded(Int128.Min(long.MaxValue, constraints.SpareOver(clusters, toParent)));
            StartLooking();
            _index.Search(this);
        }

        return _best;
    }

    public override void Offer(int node, long rank, double distance)
    {
        if (_network.HasImplicitLink(_parent, node))
        {
            Judge(new Hop(node, Hop.Implicit, distance), rank);
        }
    }

    private bool HasFreePort(int node) => clusters[node] == NodeStatus.Root
        ? constraints.Limits.MostHops > 0
            && clusters.Forest.ChildCountOf(node) < constraints.Limits.OfRoot(node).MostGates
        : clusters.Tallies!.TakesChild(node);

    private void Judge(Hop hop, long rank)
    {
        if (!WouldPrefer(hop.Cost, rank))
        {
            return;
        }

        if (!constraints.Allows(clusters, Piece.Alone(clusters, hop.To), hop with { To = _parent }))
        {
            NoteRefusal();
        }
        else if (_all is not null)
        {
            _all.Add(hop.To);
        }
        else
        {
            (_best, Score, Rank) = (hop, hop.Cost, rank);
        }
    }
}
