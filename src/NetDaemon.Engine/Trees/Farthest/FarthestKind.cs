using NetDaemon.Engine.Topologies;
using NetDaemon.Engine.Trees.Multicast;
using NetDaemon.V1;

namespace NetDaemon.Engine.Trees.Farthest;

/// <summary>The tree from one source that keeps farthest from some nodes.</summary>
internal sealed class FarthestKind : ITreeKind
{
    private const string DefaultWeight = WeightNames.Delay;

    public ITreeKeeper Create(string field, TreeSpec spec, Tree tree, Topology topology, SharedWork shared)
    {
        Require.Weight($"{field}.farthest.weight", spec.Farthest.Weight, DefaultWeight, topology);
        return Resume(tree, topology, shared);
    }

    public ITreeKeeper Resume(Tree tree, Topology topology, SharedWork shared)
    {
        var spec = tree.Definition.Spec;
        var view = LinkView.Of(spec.Farthest.Weight, DefaultWeight, spec.Filter, withDirectedLinks: false);
        return new FarthestKeeper(tree, topology, shared, view);
    }
}
