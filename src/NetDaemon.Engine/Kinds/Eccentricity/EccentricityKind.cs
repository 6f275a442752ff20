using NetDaemon.Engine.Model;
using NetDaemon.Engine.Trees;

namespace NetDaemon.Engine.Kinds.Eccentricity;

/// <summary>The tree shared by many sources whose longest path from a source to a receiver is shortest.</summary>
internal sealed class EccentricityKind : ITreeKind
{
    public ITreeKeeper Resume(Tree tree, Topology topology, CancellationToken cancellation) =>
        new EccentricityKeeper(tree, topology);
}
