using NetDaemon.Engine.Kinds.Multicast.Caches;
using NetDaemon.Engine.Model;
using NetDaemon.Engine.Trees;
using NetDaemon.V1;

namespace NetDaemon.Engine.Kinds.Eccentricity;

/// <summary>The tree shared by many sources whose longest path from a source to a receiver is shortest.</summary>
internal sealed class EccentricityKind : ITreeKind
{
    public ITreeKeeper Create(string field, TreeSpec spec, Tree tree, Topology topology)
    {
        LinkView.RequireWeight(field, spec, topology);
        return Resume(tree, topology, CancellationToken.None);
    }

    public ITreeKeeper Resume(Tree tree, Topology topology, CancellationToken cancellation) =>
        new EccentricityKeeper(tree, topology, LinkView.Of(tree.Definition.Spec));
}
