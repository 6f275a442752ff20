using NetDaemon.Engine.Model;

namespace NetDaemon.Engine.Trees;

/// <summary>A network's topology and trees at one revision, for code that only reads them.</summary>
internal interface INetworkState
{
    Topology Topology { get; }

    TreeSet Trees { get; }

    ulong Revision { get; }
}
