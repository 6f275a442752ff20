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

    public static KindOptions Kind { get; } = MulticastOptions.Kind(
        TreeSpec.KindOneofCase.Bottleneck, [SpanAll], Read, TreeField.Of(Algorithm, "bottleneck.algorithm", Named));

    private static TreeSpec Read(Invocation call) =>
        new() { Bottleneck = new() { Source = MulticastOptions.OnlySource(call), SpanAll = call.Value(SpanAll) } };

    private static object Named(string algorithm) =>
        Enum.Parse<BottleneckAlgorithm>(algorithm.Replace("-", ""), ignoreCase: true);
}
