using NetDaemon.Engine.Model;
using NetDaemon.Engine.Trees;

namespace NetDaemon.Engine.Kinds.ShortestPath;

/// <summary>The tree in which each receiver has a shortest path from the source.</summary>
internal sealed class ShortestPathKind : ITreeKind
{
    public ITreeKeeper Resume(Tree tree, Topology topology, CancellationToken cancellation) =>
        new ShortestPathKeeper(tree, topology);
}
