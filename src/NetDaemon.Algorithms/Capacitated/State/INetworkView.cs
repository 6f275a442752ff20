using NetDaemon.Algorithms.Spatial;

namespace NetDaemon.Algorithms.Capacitated.State;

/// <summary>A step from some node to a neighbour, over a declared link or, where that is -1, an implicit one.</summary>
internal readonly record struct Hop(int To, int Link, double Cost)
{
    public const int Implicit = -1;

    public static Hop None => new(-1, Implicit, double.PositiveInfinity);

    public bool Exists => To >= 0;
}

/// <summary>All that a tree holds about a node that has a parent.</summary>
internal readonly record struct Member(int Node, Hop Uplink, long Order, long Demand, Point Point);

/// <summary>The network under one capacitated tree, as it is now. Demands and capacities are in millionths.</summary>
internal interface INetworkView
{
    bool IsMesh { get; }

    Metric Metric { get; }

    /// <summary>Every node's number is below this.</summary>
    int NodeLimit { get; }

    /// <summary>The node's place in the order of joining, from 1; 0 where no node has this number.</summary>
    long OrderOf(int node);

    bool IsUp(int node);

    bool IsRoot(int node);

    long DemandOf(int node);

    Point PointOf(int node);

    /// <summary>Replaces a list by the usable declared links to nodes that are up, in no particular order.</summary>
    void GetHops(int node, List<Hop> hops);

    /// <summary>What a hop from a node costs now, or null where it cannot be used.</summary>
    double? CostOf(int node, int to, int link);

    bool HasImplicitLink(int a, int b);

    /// <summary>False only where a node of a mesh has an implicit link to every other.</summary>
    bool MayLackImplicitLinks(int node);

    long OrderOfLink(int link);

    Int128 CapacityOfLink(int link);

    /// <summary>A hint that a node is about to be asked after.</summary>
    void Prefetch(int node)
    {
    }
}
