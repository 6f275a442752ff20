using System.CommandLine;
using NetDaemon.Cli.Common;
using NetDaemon.V1;

namespace NetDaemon.Cli.Kinds.Farthest;

internal static class FarthestOptions
{
    private static readonly Option<string[]> Avoid = Values.ListOption("--avoid", "ID", "A node to keep far from");

    public static KindOptions Kind { get; } = MulticastOptions.Kind(TreeSpec.KindOneofCase.Farthest, [Avoid], Read);

    private static TreeSpec Read(Invocation call) => new()
    {
        Farthest = new FarthestTree
        {
            Source = MulticastOptions.OnlySource(call),
            Avoid = { call.Value(Avoid) ?? [] },
        },
    };
}
