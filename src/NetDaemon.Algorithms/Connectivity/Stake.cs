namespace NetDaemon.Algorithms.Connectivity;

/// <summary>What hangs on a connection: some nodes, and their demand in millionths.</summary>
internal readonly record struct Stake(Int128 Demand, int Nodes)
{
    public static Stake operator +(Stake a, Stake b) => new(a.Demand + b.Demand, a.Nodes + b.Nodes);

    public static Stake operator -(Stake a, Stake b) => new(a.Demand - b.Demand, a.Nodes - b.Nodes);
}
