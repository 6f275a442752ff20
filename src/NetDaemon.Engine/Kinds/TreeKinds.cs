using NetDaemon.Engine.Kinds.Bottleneck;
using NetDaemon.Engine.Kinds.Capacitated;
using NetDaemon.Engine.Kinds.Eccentricity;
using NetDaemon.Engine.Kinds.Farthest;
using NetDaemon.Engine.Kinds.LeastCost;
using NetDaemon.Engine.Kinds.ShortestPath;
using NetDaemon.Engine.Kinds.Twin;
using NetDaemon.Engine.Trees;
using NetDaemon.V1;

namespace NetDaemon.Engine.Kinds;

/// <summary>The engine's one list of the kinds of tree.</summary>
internal static class TreeKinds
{
    public static ITreeKind Of(TreeTraits traits) => traits.Case switch
    {
        TreeSpec.KindOneofCase.Capacitated => new CapacitatedKind(),
        TreeSpec.KindOneofCase.Bottleneck => new BottleneckKind(),
        TreeSpec.KindOneofCase.Eccentricity => new EccentricityKind(),
        TreeSpec.KindOneofCase.Farthest => new FarthestKind(),
        TreeSpec.KindOneofCase.ShortestPath => new ShortestPathKind(),
        TreeSpec.KindOneofCase.LeastCost => new LeastCostKind(),
        TreeSpec.KindOneofCase.Twin => new TwinKind(),
        _ => throw new NotSupportedException($"The engine has no code for {traits.Name} trees."),
    };
}
