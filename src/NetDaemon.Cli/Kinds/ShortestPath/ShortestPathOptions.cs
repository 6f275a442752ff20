using NetDaemon.V1;

namespace NetDaemon.Cli.Kinds.ShortestPath;

internal static class ShortestPathOptions
{
    public static KindOptions Kind { get; } = MulticastOptions.Kind(
        TreeSpec.KindOneofCase.ShortestPath,
        [],
        call => new TreeSpec { ShortestPath = new ShortestPathTree { Source = MulticastOptions.OnlySource(call) } });
}
