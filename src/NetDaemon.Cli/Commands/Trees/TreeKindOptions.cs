using System.CommandLine;
using NetDaemon.Cli.Common;
using NetDaemon.Cli.Kinds;
using NetDaemon.Cli.Kinds.Bottleneck;
using NetDaemon.Cli.Kinds.Capacitated;
using NetDaemon.Cli.Kinds.Eccentricity;
using NetDaemon.Cli.Kinds.Farthest;
using NetDaemon.Cli.Kinds.LeastCost;
using NetDaemon.Cli.Kinds.ShortestPath;
using NetDaemon.Cli.Kinds.Twin;
using NetDaemon.V1;
using FieldMask = Google.Protobuf.WellKnownTypes.FieldMask;

namespace NetDaemon.Cli.Commands.Trees;

/// <summary>The options that describe a tree, new or changed.</summary>
internal static class TreeKindOptions
{
    private static readonly KindOptions[] Kinds =
    [
        CapacitatedOptions.Kind, BottleneckOptions.Kind, EccentricityOptions.Kind, FarthestOptions.Kind,
        ShortestPathOptions.Kind, LeastCostOptions.Kind, TwinOptions.Kind,
    ];

    private static readonly Option<string> Kind =
        new Option<string>("--kind") { Description = $"The kind of tree [default: {Kinds[0].Name}]" }
            .AcceptOnlyFromAmong([.. Kinds.Select(kind => kind.Name)]);

    private static readonly TreeField[] OfEveryKind =
    [
        TreeField.Of(FilterOptions.MinCapacity, "filter.min_capacity"),
        TreeField.Of(FilterOptions.ExcludeTag, "filter.exclude_tags"),
        .. UpkeepOptions.Fields,
    ];

    // What --reset takes besides the options' own names, each with the path that it clears.
    private static readonly Dictionary<string, string> Groups = new()
    {
        ["upkeep"] = "upkeep",
        ["heal"] = "upkeep",
        ["filter"] = "filter",
        ["constraints"] = ConstraintOptions.Path,
    };

    private static readonly TreeField[] Fields = [.. Kinds.SelectMany(kind => kind.Fields), .. OfEveryKind];

    private static readonly Option<string[]> Reset = Values
        .ListOption("--reset", "FIELD", "Put upkeep, filter, constraints or one option back to its default")
        .AcceptOnlyFromAmong([.. Groups.Keys.Union(Fields.Select(field => field.Name))]);

    public static Option[] All =>
        [Kind, .. Kinds.SelectMany(kind => kind.Options).Union(OfEveryKind.Select(one => one.Option)),
            .. PlanOptions.All];

    public static Option[] Changeable => [.. Fields.Select(one => one.Option).Distinct(), PlanOptions.PinFrom, Reset];

    /// <summary>Whether an option was given that only a new tree takes.</summary>
    public static bool DescribeNewTree(Invocation call) => All.Except(Changeable).Any(call.Parsed.Has);

    /// <summary>
    /// A file's terminals are the members of a least-cost tree, unless the options say otherwise.
    /// </summary>
    public static Invocation WithTerminals(Invocation call, List<string> terminals)
    {
        if (terminals.Count == 0 || Kinds[0].Options.Any(call.Parsed.Has))
        {
            return call;
        }

        var members = MulticastOptions.DefaultsFor(terminals, call);
        return call with { Defaults = new(members) { [Kind] = LeastCostOptions.Kind.Name } };
    }

    public static TreeSpec Read(Invocation call, string name, PlanOptions plans)
    {
        var kind = Array.Find(Kinds, kind => kind.Name == call.Value(Kind))
            ?? Array.Find(Kinds, kind => kind.ChosenBy is { } option && call.Parsed.Has(option)) ?? Kinds[0];
        RequireFitting(kind, call.Parsed.Has);
        var spec = kind.Read(call);
        spec.Name = name;
        TreeField.WriteGiven([.. kind.Fields, .. OfEveryKind], call, spec);
        plans.AddTo(spec, TreeTraits.Of(spec));
        return spec;
    }

    /// <param name="fetchSpec">Gives the tree's spec as it stands, since a field's path depends on the kind.</param>
    public static async Task<UpdateTree> ReadUpdateAsync(
        Invocation call, PlanOptions plans, Func<Task<TreeSpec>> fetchSpec)
    {
        if (!Changeable.Any(call.Parsed.Has))
        {
            throw new UsageException(
                $"Give at least one of {string.Join(", ", Changeable[..^1].Select(one => one.Name))} and --reset.");
        }

        var (current, reset) = (await fetchSpec(), call.Value(Reset) ?? []);
        var kind = Kinds.Single(kind => kind.Case == TreeTraits.Of(current).Case);
        RequireFitting(kind, option => call.Parsed.Has(option) || reset.Contains(option.Name.TrimStart('-')));
        var (spec, fields) = (new TreeSpec { Name = current.Name }, kind.Fields.Concat(OfEveryKind));
        var paths = TreeField.WriteGiven(fields, call, spec).Concat(plans.AddTo(spec, TreeTraits.Of(current))).Concat(
            reset.Select(name => Groups.GetValueOrDefault(name) ?? fields.Last(field => field.Name == name).Path));
        return new UpdateTree { Spec = spec, Mask = new FieldMask { Paths = { paths } }.Normalize() };
    }

    private static void RequireFitting(KindOptions kind, Func<Option, bool> isGiven)
    {
        if (Kinds.SelectMany(other => other.Options).Except(kind.Options).FirstOrDefault(isGiven) is { } stray)
        {
            if (TreeTraits.Find(kind.Case)!.First is not null)
            {
                throw new UsageException($"A {kind.Name} takes no {stray.Name}: it has its first tree's settings.");
            }

            var fitting = Kinds.Where(other => other.Options.Contains(stray)).Select(other => other.Name);
            throw new UsageException($"{stray.Name} goes with --kind {string.Join(" or ", fitting)}, not {kind.Name}.");
        }
    }
}
