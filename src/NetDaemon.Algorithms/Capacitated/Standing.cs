namespace NetDaemon.Algorithms.Capacitated;

internal enum Standing : byte
{
    /// <summary>Not in the network, or still to join the tree.</summary>
    Absent,
    Waiting,

    /// <summary>In a fragment: a subtree that is cut off, during a repair.</summary>
    Loose,

    /// <summary>In a cluster.</summary>
    Member,
    Root,
}
