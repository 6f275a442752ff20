using System.CommandLine;
using NetDaemon.V1;

namespace NetDaemon.Cli.Commands.Trees;

internal static class MulticastOptions
{
    private static readonly Option<string[]> Source =
        new("--source") { Description = "A multicast tree's source; several for eccentricity", HelpName = "ID" };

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

    public static TreeKind Bottleneck { get; } = Kind("bottleneck", [SpanAll, Algorithm], ReadBottleneck);

    public static TreeKind Eccentricity { get; } = Kind("eccentricity", [], ReadEccentricity);

    public static TreeKind Farthest { get; } = Kind("farthest", [Avoid], ReadFarthest);

    private static TreeKind Kind(string name, Option[] own, Func<Invocation, string, TreeSpec> read) =>
        new(name, [Source, Receiver, Weight, Tolerance, .. own], call =>
        {
            var spec = read(call, call.Value(Weight) ?? "");
            spec.Tolerance = call.Value(Tolerance) ?? 0;
            Role.Receivers.ListIn(spec)!.Add(call.Value(Receiver) ?? []);
            return spec;
        });

    private static TreeSpec ReadBottleneck(Invocation call, string weight) => new()
    {
        Bottleneck = new BottleneckTree
        {
            Source = OnlySource(call),
            SpanAll = call.Value(SpanAll),
            Weight = weight,
            Algorithm = call.Value(Algorithm) is { } name
                ? Enum.Parse<BottleneckAlgorithm>(name.Replace("-", ""), ignoreCase: true)
                : BottleneckAlgorithm.Unspecified,
        },
    };

    private static TreeSpec ReadEccentricity(Invocation call, string weight) =>
        new() { Eccentricity = new() { Sources = { Sources(call) }, Weight = weight } };

    private static TreeSpec ReadFarthest(Invocation call, string weight) =>
        new() { Farthest = new() { Source = OnlySource(call), Avoid = { call.Value(Avoid) ?? [] }, Weight = weight } };

    private static string[] Sources(Invocation call) =>
        call.Value(Source) is [_, ..] sources ? sources : throw new UsageException("A multicast tree needs --source.");

    private static string OnlySource(Invocation call) => Sources(call) is [var source]
        ? source
        : throw new UsageException("Only an eccentricity tree may have more than one --source.");
}
