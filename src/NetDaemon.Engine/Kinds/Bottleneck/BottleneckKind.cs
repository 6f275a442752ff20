using NetDaemon.Engine.Model;
using NetDaemon.Engine.Trees;
using NetDaemon.V1;

namespace NetDaemon.Engine.Kinds.Bottleneck;

/// <summary>The tree from one source whose worst link is as good as can be.</summary>
internal sealed class BottleneckKind : ITreeKind
{
    public void RequireSettings(string field, TreeSpec spec) =>
        Require.Known($"{field}.bottleneck.algorithm", spec.Bottleneck.Algorithm);

    public ITreeKeeper Resume(Tree tree, Topology topology, CancellationToken cancellation) =>
        new BottleneckKeeper(tree, topology);
}
