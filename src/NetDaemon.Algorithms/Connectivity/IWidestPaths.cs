namespace NetDaemon.Algorithms.Connectivity;

/// <summary>Knows the widest path between any two different nodes: the one whose narrowest edge is widest.</summary>
internal interface IWidestPaths
{
    /// <summary>The capacity of the widest path, or null where there is no path.</summary>
    double? Capacity(int a, int b);

    /// <summary>Appends the ids of that path's edges, from a to b. The nodes must be connected.</summary>
    void AppendPath(int a, int b, List<int> edges);
}
