using NetDaemon.Engine.Topologies;
using NetDaemon.Engine.Trees.Multicast;
using NetDaemon.V1;

namespace NetDaemon.Engine.Trees.Bottleneck;

/// <summary>The tree from one source whose worst link is as good as can be.</summary>
internal sealed class BottleneckKind : ITreeKind
{
    private const string DefaultWeight = WeightNames.Capacity;

    public ITreeKeeper Create(string field, TreeSpec spec, Tree tree, Topology topology, SharedWork shared)
    {
        Require.Weight($"{field}.bottleneck.weight", spec.Bottleneck.Weight, DefaultWeight, topology);
        Require.Known($"{field}.bottleneck.algorithm", spec.Bottleneck.Algorithm);
        return Resume(tree, topology, shared);
    }

    public ITreeKeeper Resume(Tree tree, Topology topology, SharedWork shared)
    {
        var spec = tree.Definition.Spec;
        var view = LinkView.Of(spec.Bottleneck.Weight, DefaultWeight, spec.Filter, withDirectedLinks: true);
        return new BottleneckKeeper(tree, topology, shared, view);
    }
}
