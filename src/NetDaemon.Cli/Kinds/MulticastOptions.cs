using System.CommandLine;
using NetDaemon.Cli.Common;
using NetDaemon.V1;

namespace NetDaemon.Cli.Kinds;

/// <summary>The options that all kinds of multicast tree take.</summary>
internal static class MulticastOptions
{
    private static readonly string WithManySources = TreeTraits.NamesOf(traits => traits.Sources is not null, "or");

    private static readonly Option<string[]> Source =
        new("--source") { Description = $"A multicast tree's source; several for {WithManySources}", HelpName = "ID" };

    private static readonly Option<string[]> Receiver = Values.ListOption("--receiver", "ID", "A receiver");

    private static readonly Option<string> Weight =
        new("--weight") { Description = $"The links' weight [default: {DefaultWeights()}]", HelpName = "NAME" };

    private static readonly Option<double?> Tolerance =
        Values.NumberOption("--tolerance", "Stay while within this fraction of the optimum [default: 0]");

    private static readonly Option<double?> Bandwidth =
        Values.NumberOption("--bandwidth", "What the tree reserves of each of its links' capacity [default: 0]");

    private static readonly Option<uint> Priority = new("--priority")
    {
        Description = "Where no way has room, take it from trees with a lower priority [default: 0]",
        HelpName = "N",
    };

    private static readonly TreeField[] Reserving =
        [TreeField.Of(Bandwidth, "bandwidth"), TreeField.Of(Priority, "priority")];

    /// <param name="read">Gives the spec with its sources and its own options.</param>
    public static KindOptions Kind(
        TreeSpec.KindOneofCase kind, Option[] own, Func<Invocation, TreeSpec> read, params TreeField[] fields) => new(
        kind,
        [Source, Receiver, .. own],
        [
            TreeField.Of(Weight, $"{TreeTraits.Find(kind)!.Field}.weight"),
            .. TreeTraits.Find(kind)!.IsExact ? [TreeField.Of(Tolerance, "tolerance")] : Array.Empty<TreeField>(),
            .. TreeTraits.Find(kind)!.Reserves ? Reserving : [],
            .. fields,
        ],
        call =>
        {
            var spec = read(call);
            Role.Receivers.ListIn(spec)!.Add(call.Value(Receiver) ?? []);
            return spec;
        });

    /// <summary>Makes a file's terminals the members. The first is the source, unless one is given.</summary>
    public static Dictionary<Option, object> DefaultsFor(List<string> terminals, Invocation call)
    {
        string[] sources = call.Value(Source) is [_, ..] given ? given : [terminals[0]];
        return new() { [Source] = sources, [Receiver] = terminals.Except(sources).ToArray() };
    }

    public static string[] Sources(Invocation call) =>
        call.Value(Source) is [_, ..] sources ? sources : throw new UsageException("A multicast tree needs --source.");

    public static string OnlySource(Invocation call) => Sources(call) is [var source]
        ? source
        : throw new UsageException($"Only an {WithManySources} tree may have more than one --source.");

    private static string DefaultWeights()
    {
        const string Usual = "delay";
        var others = TreeTraits.All.Where(traits => traits is { Weight: not null, DefaultWeight: not Usual });
        return string.Concat(others.Select(traits => $"{traits.DefaultWeight} for a {traits.Name} tree, "))
            + $"else {Usual}";
    }
}
