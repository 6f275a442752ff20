using NetDaemon.Engine.Model;
using NetDaemon.Engine.Trees;

namespace NetDaemon.Engine.Kinds.Farthest;

/// <summary>The tree from one source that keeps farthest from some nodes.</summary>
internal sealed class FarthestKind : ITreeKind
{
    public ITreeKeeper Resume(Tree tree, Topology topology, CancellationToken cancellation) =>
        new FarthestKeeper(tree, topology);
}
