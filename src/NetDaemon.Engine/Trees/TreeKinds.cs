using Grpc.Core;
using NetDaemon.Engine.Trees.Capacitated;
using NetDaemon.V1;

namespace NetDaemon.Engine.Trees;

internal static class TreeKinds
{
    public static ITreeKind Of(string field, TreeSpec spec) => spec.KindCase switch
    {
        TreeSpec.KindOneofCase.Capacitated => new CapacitatedKind(),
        TreeSpec.KindOneofCase.None => throw RejectedException.Invalid(
            $"{field}.kind", null, "needs one of capacitated, bottleneck, eccentricity and farthest"),
        var other => throw RejectedException.Because(
            StatusCode.Unimplemented, $"{field}.{other.ToString().ToLowerInvariant()}", null, "this kind of tree is not implemented"),
    };
}
