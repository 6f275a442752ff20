using NetDaemon.Engine.Trees.Bottleneck;
using NetDaemon.Engine.Trees.Capacitated;
using NetDaemon.Engine.Trees.Eccentricity;
using NetDaemon.Engine.Trees.Farthest;
using NetDaemon.V1;

namespace NetDaemon.Engine.Trees;

internal static class TreeKinds
{
    public static ITreeKind Of(string field, TreeSpec spec) => spec.KindCase switch
    {
        TreeSpec.KindOneofCase.Capacitated => new CapacitatedKind(),
        TreeSpec.KindOneofCase.Bottleneck => new BottleneckKind(),
        TreeSpec.KindOneofCase.Eccentricity => new EccentricityKind(),
        TreeSpec.KindOneofCase.Farthest => new FarthestKind(),
        _ => throw RejectedException.Invalid(
            $"{field}.kind", null, "needs one of capacitated, bottleneck, eccentricity and farthest"),
    };
}
