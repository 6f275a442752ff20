using NetDaemon.Engine.Kinds.Multicast.Caches;
using NetDaemon.Engine.Model;
using NetDaemon.Engine.Trees;
using NetDaemon.V1;

namespace NetDaemon.Engine.Kinds.Bottleneck;

/// <summary>The tree from one source whose worst link is as good as can be.</summary>
internal sealed class BottleneckKind : ITreeKind
{
    public ITreeKeeper Create(string field, TreeSpec spec, Tree tree, Topology topology)
    {
        LinkView.RequireWeight(field, spec, topology);
        Require.Known($"{field}.bottleneck.algorithm", spec.Bottleneck.Algorithm);
        return Resume(tree, topology, CancellationToken.None);
    }

    public ITreeKeeper Resume(Tree tree, Topology topology, CancellationToken cancellation) =>
        new BottleneckKeeper(tree, topology, LinkView.Of(tree.Definition.Spec));
}
