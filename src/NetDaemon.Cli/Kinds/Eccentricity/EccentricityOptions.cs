using NetDaemon.Cli.Common;
using NetDaemon.V1;

namespace NetDaemon.Cli.Kinds.Eccentricity;

internal static class EccentricityOptions
{
    public static KindOptions Kind { get; } = MulticastOptions.Kind(TreeSpec.KindOneofCase.Eccentricity, [], Read);

    private static TreeSpec Read(Invocation call) =>
        new() { Eccentricity = new() { Sources = { MulticastOptions.Sources(call) } } };
}
