using System.CommandLine;
using NetDaemon.V1;

namespace NetDaemon.Cli.Commands.Trees;

internal static class MulticastOptions
{
    private static readonly Option<string[]> Source =
        new("--source") { Description = "A multicast tree's source; an eccentricity tree may have several", HelpName = "ID" };

    private static readonly Option<string[]> Receiver = Values.ListOption("--receiver", "ID", "A receiver");
    private static readonly Option<string[]> Avoid = Values.ListOption("--avoid", "ID", "A node to keep far from");
    private static readonly Option<bool> SpanAll = new("--span-all") { Description = "Make every node a receiver" };

    private static readonly Option<string> Weight = new("--weight")
    {
        Description = "The links' weight [default: capacity for a bottleneck tree, else delay]",
        HelpName = "NAME",
    };

    private static readonly Option<string> Algorithm =
        new Option<string>("--algorithm") { Description = "What builds a bottleneck tree [default: georgiadis]" }
            .AcceptOnlyFromAmong("georgiadis", "camerini", "gabow-tarjan");

    private static readonly Option<double?> Tolerance =
        Values.NumberOption("--tolerance", "Stay while within this fraction of the optimum [default: 0]");

    public static TreeKind Bottleneck { get; } = Kind("bottleneck", [SpanAll, Algorithm], (call, spec) => spec.Bottleneck = new()
    {
        Source = OnlySource(call),
        SpanAll = call.Value(SpanAll),
        Weight = call.Value(Weight) ?? "",
        Algorithm = Enum.Parse<BottleneckAlgorithm>(call.Value(Algorithm)?.Replace("-", "") ?? "unspecified", ignoreCase: true),
    });

    public static TreeKind Eccentricity { get; } = Kind("eccentricity", [], (call, spec) => spec.Eccentricity = new()
    {
        Sources = { Sources(call) },
        Weight = call.Value(Weight) ?? "",
    });

    public static TreeKind Farthest { get; } = Kind("farthest", [Avoid], (call, spec) => spec.Farthest = new()
    {
        Source = OnlySource(call),
        Avoid = { call.Value(Avoid) ?? [] },
        Weight = call.Value(Weight) ?? "",
    });

    private static TreeKind Kind(string name, Option[] own, Action<Call, TreeSpec> fill) =>
        new(name, [Source, Receiver, Weight, Tolerance, .. own], call =>
        {
            var spec = new TreeSpec { Tolerance = call.Value(Tolerance) ?? 0 };
            fill(call, spec);
            Role.Receivers.ListIn(spec)!.Add(call.Value(Receiver) ?? []);
            return spec;
        });

    private static string[] Sources(Call call) =>
        call.Value(Source) is [_, ..] sources ? sources : throw new UsageException("A multicast tree needs --source.");

    private static string OnlySource(Call call) => Sources(call) is [var source]
        ? source
        : throw new UsageException("Only an eccentricity tree may have more than one --source.");
}
