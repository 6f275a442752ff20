using System.CommandLine;
using NetDaemon.Cli.Common;
using NetDaemon.V1;

namespace NetDaemon.Cli.Kinds.Bottleneck;

internal static class BottleneckOptions
{
    private static readonly Option<bool> SpanAll = new("--span-all") { Description = "Make every node a receiver" };

    private static readonly Option<string> Algorithm =
        new Option<string>("--algorithm") { Description = "What builds a bottleneck tree [default: georgiadis]" }
            .AcceptOnlyFromAmong("georgiadis", "camerini", "gabow-tarjan");

    public static KindOptions Kind { get; } =
        MulticastOptions.Kind(TreeSpec.KindOneofCase.Bottleneck, [SpanAll, Algorithm], Read);

    private static TreeSpec Read(Invocation call, string weight) => new()
    {
        Bottleneck = new BottleneckTree
        {
            Source = MulticastOptions.OnlySource(call),
            SpanAll = call.Value(SpanAll),
            Weight = weight,
            Algorithm = call.Value(Algorithm) is { } name
                ? Enum.Parse<BottleneckAlgorithm>(name.Replace("-", ""), ignoreCase: true)
                : BottleneckAlgorithm.Unspecified,
        },
    };
}
