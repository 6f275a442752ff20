using NetDaemon.Engine.Topologies;
using NetDaemon.Engine.Trees.Multicast;
using NetDaemon.V1;

namespace NetDaemon.Engine.Trees.Eccentricity;

/// <summary>The tree shared by many sources whose longest way from a source to a receiver is shortest.</summary>
internal sealed class EccentricityKind : ITreeKind
{
    private const string DefaultWeight = WeightNames.Delay;

    public ITreeKeeper Create(string field, TreeSpec spec, Tree tree, Topology topology, SharedWork shared)
    {
        Require.Weight($"{field}.eccentricity.weight", spec.Eccentricity.Weight, DefaultWeight, topology);
        return Resume(tree, topology, shared);
    }

    public ITreeKeeper Resume(Tree tree, Topology topology, SharedWork shared)
    {
        var spec = tree.Definition.Spec;
        var view = LinkView.Of(spec.Eccentricity.Weight, DefaultWeight, spec.Filter, withDirectedLinks: false);
        return new EccentricityKeeper(tree, topology, shared, view);
    }
}
