namespace NetDaemon.Algorithms.Capacitated.State;

internal enum NodeStatus : byte
{
    /// <summary>Not in the network, or still to join the tree.</summary>
    Absent,
    Waiting,

    /// <summary>In a fragment: a subtree that is cut off, during a repair.</summary>
    Detached,

    /// <summary>In a cluster.</summary>
    Member,
    Root,
}
