namespace NetDaemon.Algorithms.Connectivity;

/// <summary>A number of nodes, and the sum of their demands in millionths.</summary>
internal readonly record struct NodeTotals(Int128 Demand, int Nodes)
{
    public static NodeTotals operator +(NodeTotals a, NodeTotals b) => new(a.Demand + b.Demand, a.Nodes + b.Nodes);

    public static NodeTotals operator -(NodeTotals a, NodeTotals b) => new(a.Demand - b.Demand, a.Nodes - b.Nodes);
}
