using NetDaemon.Engine.Kinds.Multicast.Caches;
using NetDaemon.Engine.Model;
using NetDaemon.Engine.Trees;
using NetDaemon.V1;

namespace NetDaemon.Engine.Kinds.Farthest;

/// <summary>The tree from one source that keeps farthest from some nodes.</summary>
internal sealed class FarthestKind : ITreeKind
{
    public ITreeKeeper Create(string field, TreeSpec spec, Tree tree, Topology topology)
    {
        LinkView.RequireWeight(field, spec, topology);
        return Resume(tree, topology, CancellationToken.None);
    }

    public ITreeKeeper Resume(Tree tree, Topology topology, CancellationToken cancellation) =>
        new FarthestKeeper(tree, topology, LinkView.Of(tree.Definition.Spec));
}
