namespace NetDaemon.Algorithms.Capacitated.State;

/// <summary>Keeps the figures of each cluster, its spare capacity and its gate's cost, in a mesh's index.</summary>
internal sealed class ClusterIndex(Clusters clusters, MeshIndex index, Int128 capacity, bool indexesGateCosts)
{
    private const int SmallCluster = 64;

    private readonly List<int> _raised = [];
    private readonly List<int> _members = [];

    /// <summary>Comes before the members of a new cluster are set.</summary>
    public void Start(int gate, int members)
    {
        var figures = clusters.IndexedOf(gate) = FiguresOf(gate);

        // Under constraints the members of one cluster differ in whether they take a child.
        if (clusters.Tallies is null && !index.IsPlainScan)
        {
            index.Members.Gather(gate, members, figures);
        }
    }

    public void Set(int member, int gate) => index.Set(
        member, gate, clusters.Tallies?.TakesChild(member) == false ? (MeshIndex.Closed, 0) : clusters.IndexedOf(gate));

    /// <summary>Follows a change in a node, such as in the number of its children, if it is a member.</summary>
    public void Follow(int node)
    {
        if (clusters[node] == NodeStatus.Member)
        {
            Set(node, clusters.TopOf(node));
        }
    }

    /// <summary>A scattered cluster is rewritten only where it would otherwise understate its spare capacity.</summary>
    /// <param name="largestDemand">Of any node so far that fits a cluster.</param>
    public void FollowLoad(int gate, bool hasShrunk, long largestDemand)
    {
        var figures = FiguresOf(gate);
        if (index.Members.TrySetFigures(gate, figures))
        {
            clusters.IndexedOf(gate) = figures;
        }
        else if (hasShrunk && figures.Spare > clusters.IndexedOf(gate).Spare)
        {
            // A large cluster gets infinite spare capacity, so that a leave need not rewrite all of its members.
            var isLarge = figures.Spare > largestDemand && clusters.LoadOf(gate) > SmallCluster * (Int128)largestDemand;
            Rewrite(gate, isLarge ? figures with { Spare = double.PositiveInfinity } : figures);
            if (!isLarge)
            {
                _raised.Add(gate);
            }
        }
    }

    /// <summary>Writes the exact figures of a member's cluster.</summary>
    public void Rewrite(int member) => Rewrite(clusters.TopOf(member), FiguresOf(clusters.TopOf(member)));

    /// <summary>Corrects the clusters whose spare capacity was raised during a repair, and then used.</summary>
    public void Tighten()
    {
        foreach (var gate in _raised)
        {
            if (clusters[gate] == NodeStatus.Member)
            {
                Rewrite(gate);
            }
        }

        _raised.Clear();
    }

    /// <summary>Moves a node to its new position.</summary>
    public void Relocate(int node)
    {
        index.Remove(node);
        if (clusters[node] == NodeStatus.Root)
        {
            index.AddRoot(node);
        }

        Follow(node);
    }

    private (double Spare, double GateCost) FiguresOf(int gate) => (
        MeshIndex.Rounded(capacity - clusters.LoadOf(gate)),
        indexesGateCosts ? clusters.Forest.UplinkOf(gate).Cost : 0);

    private void Rewrite(int gate, (double Spare, double GateCost) figures)
    {
        if (figures == clusters.IndexedOf(gate))
        {
            return;
        }

        clusters.Cancellation.ThrowIfCancellationRequested();
        clusters.IndexedOf(gate) = figures;
        if (!index.Members.TrySetFigures(gate, figures))
        {
            foreach (var member in clusters.Forest.Subtree(gate, _members))
            {
                Set(member, gate);
            }
        }
    }
}
