using NetDaemon.Algorithms.Capacitated.Constraints;
using NetDaemon.Algorithms.Capacitated.State;
using NetDaemon.Algorithms.Numerics;

namespace NetDaemon.Algorithms.Capacitated.Building;

/// <summary>What simple counting says of how many nodes a tree's roots can serve, wherever the nodes lie.</summary>
internal sealed class Census
{
    private readonly INetworkView _network;
    private readonly ConstraintSet _constraints;
    private readonly Int128 _mostLoad;

    // The demand of the lightest node, of the lightest two, and so on.
    private readonly Int128[] _lightest;

    private Census(INetworkView network, ConstraintSet constraints, List<int> terminals, List<int> roots)
    {
        var (limits, sum, nodes) = (constraints.Limits, Int128.Zero, 0L);
        (_network, _constraints) = (network, constraints);
        (Terminals, Reached) = (terminals.Count, WithinReach.Of(network, limits, terminals, roots));
        _lightest = [.. Reached.Select(network.DemandOf).Order().Select(demand => sum += demand)];
        MostInCluster = Math.Min(LargestTree(limits.MostChildren, limits.MostHops), MostWithin(constraints.Capacity));
        foreach (var limit in roots.Select(LimitOf))
        {
            nodes += MostNodesAt(limit);
            _mostLoad += MostLoadAt(limit);
            Gates += limit.MostGates;
        }

        MostServed = (int)Math.Min(nodes, MostWithin(_mostLoad));
    }

    /// <summary>The nodes that are up, are no roots, and fit a cluster.</summary>
    public int Terminals { get; }

    /// <summary>The terminals that have a way to a root, within the limits on hops and links.</summary>
    public HashSet<int> Reached { get; }

    /// <summary>Of those that are reached.</summary>
    public Int128 Demand => _lightest.LastOrDefault();

    /// <summary>How many nodes one cluster can hold at most.</summary>
    public int MostInCluster { get; }

    /// <summary>How many gates all roots may have.</summary>
    public long Gates { get; }

    /// <summary>No tree serves more terminals.</summary>
    public int MostServed { get; }

    /// <summary>Why not all can be served, to follow the tree's name; null where counting does not show that.</summary>
    public string? Shortfall => MostServed == Terminals ? null
        : $"can serve at most {MostServed} of {Terminals} nodes: " + (
            MostServed == Reached.Count ? "the others have no way to a root that the constraints allow"
            : Gates * MostInCluster < Reached.Count
                ? $"a cluster holds at most {MostInCluster}, so they need {((Reached.Count - 1) / MostInCluster) + 1} "
                    + $"gates, and the roots can have {Gates}"
            : _mostLoad < Demand
                ? $"their demand is {Millionths.ToDouble(Demand)}, and the roots' limits allow "
                    + $"{Millionths.ToDouble(_mostLoad)}"
            : "the limits on gates, loads and hops together leave room for no more");

    public static Census Of(INetworkView network, ConstraintSet constraints, List<int> nodes)
    {
        var up = nodes.FindAll(network.IsUp);
        var terminals = up.FindAll(node => !network.IsRoot(node) && constraints.FitsCluster(network.DemandOf(node)));
        return new Census(network, constraints, terminals, up.FindAll(network.IsRoot));
    }

    public static Census Of(LiveTree tree)
    {
        var (clusters, network) = (tree.Clusters, tree.Clusters.Network);
        var all = Enumerable.Range(0, network.NodeLimit).ToList();
        return new Census(
            network,
            tree.Constraints,
            all.FindAll(node =>
                clusters[node] is NodeStatus.Member or NodeStatus.Detached || tree.Waiting.IsEligible(node)),
            all.FindAll(node => clusters[node] == NodeStatus.Root));
    }

    /// <summary>How many nodes a tree can have with so many children to a node, and so many levels.</summary>
    public static int LargestTree(int children, int levels)
    {
        if (children <= 1)
        {
            return children == 1 ? levels : Math.Min(levels, 1);
        }

        var nodes = 0L;
        for (; levels > 0 && nodes < int.MaxValue; levels--)
        {
            nodes = (nodes * children) + 1;
        }

        return (int)Math.Min(nodes, int.MaxValue);
    }

    public int MostNodesAt(RootLimit limit) =>
        (int)Math.Min((long)limit.MostGates * MostInCluster, MostWithin(MostLoadAt(limit)));

    public Int128 MostLoadAt(RootLimit limit) =>
        Int128.Min(Int128.Min(limit.MostLoad, Demand), limit.MostGates * Int128.Min(_constraints.Capacity, Demand));

    /// <summary>On declared links, a root has no more gates than links.</summary>
    private RootLimit LimitOf(int root)
    {
        var (limit, hops) = (_constraints.Limits.OfRoot(root), new List<Hop>());
        _network.GetHops(root, hops);
        return _network.IsMesh ? limit : limit with { MostGates = Math.Min(limit.MostGates, hops.Count) };
    }

    private int MostWithin(Int128 load)
    {
        var (low, high) = (0, _lightest.Length);
        while (low < high)
        {
            var middle = (low + high) / 2;
            (low, high) = _lightest[middle] <= load ? (middle + 1, high) : (low, middle);
        }

        return low;
    }
}
