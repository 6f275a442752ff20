using NetDaemon.Algorithms.Capacitated.Constraints;
using NetDaemon.Algorithms.Capacitated.Search;
using NetDaemon.Algorithms.Capacitated.State;

namespace NetDaemon.Algorithms.Capacitated.Repair;

/// <summary>
/// Holds the waiting nodes, and attaches them once they have a place. It looks only near a change: along the links of
/// newly attached nodes and of clusters that gained spare capacity, and on a mesh at the demands that some cluster
/// could take.
/// </summary>
/// <param name="constrained">Finds the places instead, where the tree has constraints beside its capacities.</param>
internal sealed class WaitingNodes(
    Clusters clusters, ConstraintSet constraints, PlaceFinder finder, ConstrainedWaking? constrained)
{
    private static readonly (long, long, int) Last = (long.MaxValue, 0, 0);

    // The eligible nodes are those that are up, fit an empty cluster and are not barred by pins. The smallest is first.
    private readonly SortedSet<(long Demand, long Order, int Node)> _eligible = [];
    private readonly PriorityQueue<int, (double Cost, long Order)> _queue = new();
    private readonly List<Hop> _hops = [];
    private readonly List<int> _members = [];

    /// <summary>A node with a pin to hold is eligible, but it is woken with its group, and not here.</summary>
    public PinLayout? Pins { get; set; }

    public int EligibleCount => _eligible.Count;

    public IEnumerable<int> Eligible => _eligible.Select(eligible => eligible.Node);

    public bool IsEligible(int node) => clusters[node] == NodeStatus.Waiting && _eligible.Contains(KeyOf(node));

    public void Add(int node)
    {
        clusters.SetStatus(node, NodeStatus.Waiting);
        Classify(node);
    }

    public void Remove(int node)
    {
        _eligible.Remove(KeyOf(node));
        constrained?.Remove(KeyOf(node));
    }

    /// <summary>Follows a change in a node's pins.</summary>
    public void Reclassify(int node)
    {
        if (clusters[node] == NodeStatus.Waiting)
        {
            Remove(node);
            Classify(node);
        }
    }

    /// <summary>Makes the next <see cref="Wake"/> try a node that changed, or one of whose links did.</summary>
    public void Reconsider(int node)
    {
        if (constrained is not null)
        {
            constrained.Reconsider(node);
        }
        else if (IsEligible(node) && finder.Cheapest(node) is { Exists: true } hop)
        {
            _queue.Enqueue(node, (hop.Cost, clusters.OrderOf(node)));
        }
    }

    /// <summary>Attaches waiting nodes, over the cheapest links first, until none has a place.</summary>
    public void Wake()
    {
        clusters.BeginGrowth();
        while (constrained is not null && constrained.TryFindNext(out var next, out var uplink))
        {
            Attach(next, uplink);
        }

        for (var progress = constrained is null; progress && _eligible.Count > 0;)
        {
            for (QueueNearChanges(); _queue.TryDequeue(out var node, out _); QueueNearChanges())
            {
                TryAttach(node);
            }

            progress = clusters.MeshIndex is not null && WakeOverImplicitLinks(clusters.MeshIndex);
        }

        clusters.EndGrowth();
        clusters.NewlyAttached.Clear();
        clusters.GainedSpare.Clear();
    }

    public void Attach(int node, Hop hop)
    {
        Remove(node);
        clusters.SetStatus(node, NodeStatus.Detached);
        clusters.Attach(node, node, hop);
    }

    private void Classify(int node)
    {
        if (clusters.Network.IsUp(node) && constraints.FitsCluster(clusters.DemandOf(node))
            && Pins?.Barred.Contains(node) != true && _eligible.Add(KeyOf(node)) && Pins?.Held.Holds(node) != true)
        {
            constrained?.Add(KeyOf(node));
        }
    }

    private (long Demand, long Order, int Node) KeyOf(int node) =>
        (clusters.DemandOf(node), clusters.OrderOf(node), node);

    private bool TryAttach(int node)
    {
        var hop = clusters[node] == NodeStatus.Waiting ? finder.Cheapest(node) : Hop.None;
        if (hop.Exists)
        {
            Attach(node, hop);
        }

        return hop.Exists;
    }

    private void QueueNearChanges()
    {
        if (clusters.GainedSpare.Count > 0)
        {
            var members = clusters.GainedSpare.Where(node => clusters[node] == NodeStatus.Member);
            foreach (var gate in members.Select(clusters.TopOf).Distinct())
            {
                clusters.NewlyAttached.AddRange(clusters.Forest.Subtree(gate, _members));
            }
        }

        foreach (var node in clusters.NewlyAttached)
        {
            QueueNeighbours(node);
        }

        clusters.NewlyAttached.Clear();
        clusters.GainedSpare.Clear();
    }

    private void QueueNeighbours(int node)
    {
        if (!clusters.IsAttached(node))
        {
            return;
        }

        clusters.Cancellation.ThrowIfCancellationRequested();
        clusters.Network.GetHops(node, _hops);
        if (clusters[node] == NodeStatus.Root)
        {
            clusters.Network.AddImplicitHops(node, Eligible, _hops);
        }

        foreach (var hop in _hops)
        {
            if (clusters[hop.To] == NodeStatus.Waiting
                && constraints.Allows(clusters, Piece.Alone(clusters, hop.To), hop with { To = node }))
            {
                _queue.Enqueue(hop.To, (hop.Cost, clusters.OrderOf(hop.To)));
            }
        }
    }

    private bool WakeOverImplicitLinks(MeshIndex index)
    {
        var progress = false;

        // The default value, with order 0, is what an empty view gives.
        for (var next = _eligible.Min; next.Order != 0 && next.Demand <= index.Members.MostSpare;)
        {
            progress |= TryAttach(next.Node);
            next = _eligible.GetViewBetween(next with { Node = int.MaxValue }, Last).Min;
        }

        return progress;
    }
}
